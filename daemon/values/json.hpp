#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// JSON as text and as a tree. Only json.cpp sees the JSON library, which is slow to compile. To read or write a
// struct, use json_fields.hpp.
namespace sterild::json {

// Limits for text that may be hostile. The parser's time grows with the square of the values, and of an object's
// members.
struct Limits {
  int depth = 16;
  std::size_t values = 4096;
  std::size_t members = 64;
};

// The text is JSON, but goes past a limit or gives a key twice.
struct OverLimit : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

// A value never changes, so copies share it. An object keeps its members in order.
class Value {
 public:
  using Members = std::vector<std::pair<std::string, Value>>;

  Value() = default;  // null
  explicit Value(bool truth);
  explicit Value(std::int64_t number);
  explicit Value(double number);
  explicit Value(std::string text);
  [[nodiscard]] static Value array(std::vector<Value> items);
  [[nodiscard]] static Value object(Members members);

  // Throws std::invalid_argument, which names the cause.
  [[nodiscard]] static Value parse(std::string_view text, std::optional<Limits> limits = std::nullopt);
  // The JSON text, on one line, and valid UTF-8 whatever the strings hold.
  [[nodiscard]] std::string line() const;

  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_object() const;

  // The accessors below give nullopt, or an empty list, for a value of another type.
  [[nodiscard]] std::optional<bool> truth() const;
  [[nodiscard]] std::optional<std::int64_t> integer() const;
  [[nodiscard]] std::optional<double> number() const;
  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::vector<Value> items() const;
  [[nodiscard]] Members members() const;
  [[nodiscard]] std::optional<Value> member(std::string_view name) const;

 private:
  struct Library;

  std::shared_ptr<void> node_;  // the JSON library's node, which may be part of a larger tree
};

}  // namespace sterild::json
