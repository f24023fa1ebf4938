#pragma once

#include <concepts>
#include <stdexcept>
#include <type_traits>

#include "daemon/values/json.hpp"
#include "daemon/values/word.hpp"
#include "hal/light.hpp"
#include "hal/time.hpp"

// Plain structs to JSON and back. A struct names its members once, in a function that serves both ways:
//
//   void each_field(json::Fields& field) {
//     field("code", code);
//     field("message", message);
//   }
//
// Reading ignores members that it does not know. For one that is missing or wrong, it throws std::invalid_argument.
namespace sterild::json {

// A pair of store() and load() gives a type its JSON.
void store(Value& out, bool truth);
void store(Value& out, std::int64_t number);
void store(Value& out, double number);
void store(Value& out, const std::string& text);
void store(Value& out, const Value& value);
void store(Value& out, std::chrono::milliseconds time);  // as a count
void store(Value& out, Duration time);                   // as people write it: "1m30s"
void store(Value& out, WallTime time);                   // in UTC, to the second
void store(Value& out, Dose dose);                       // in mJ/cm²
void store(Value& out, Irradiance irradiance);           // in mW/cm²

void load(const Value& in, bool& truth);
void load(const Value& in, std::int64_t& number);
void load(const Value& in, double& number);
void load(const Value& in, std::string& text);
void load(const Value& in, Value& value);
void load(const Value& in, std::chrono::milliseconds& time);
void load(const Value& in, Duration& time);
void load(const Value& in, WallTime& time);
void load(const Value& in, Dose& dose);
void load(const Value& in, Irradiance& irradiance);

template <typename T>
[[nodiscard]] Value write(const T& value) {
  Value out;
  store(out, value);
  return out;
}

template <typename T>
[[nodiscard]] T read(const Value& in) {
  T value{};
  load(in, value);
  return value;
}

// The members of one object, as they are being written or read.
class Fields {
 public:
  Fields() = default;             // for writing
  explicit Fields(Value source);  // for reading

  // An empty optional is written as null, and may be null or absent when read.
  template <typename T>
  void operator()(std::string_view name, T&& member) {
    transfer(name, &member, ways_of<std::remove_reference_t<T>>, Presence::always);
  }

  // A member that is always written, and that may be absent when read, since an earlier release lacks it.
  template <typename T>
  void added(std::string_view name, T&& member) {
    transfer(name, &member, ways_of<std::remove_reference_t<T>>, Presence::added);
  }

  // A member that is left out when null or false, and that may be absent when read.
  template <typename T>
  void if_set(std::string_view name, T&& member) {
    transfer(name, &member, ways_of<std::remove_reference_t<T>>, Presence::if_set);
  }

  // The same, for a number that must lie within bounds.
  void if_set(std::string_view name, std::optional<std::int64_t>& member, std::int64_t least, std::int64_t most);

  [[nodiscard]] bool is_reading() const { return source_.has_value(); }
  [[nodiscard]] Value take_written() { return Value::object(std::move(written_)); }
  [[nodiscard]] const std::vector<std::string_view>& names() const { return names_; }

 private:
  enum class Presence : std::uint8_t { always, added, if_set };

  // Kept apart from the member's type, so that each new type compiles to little.
  struct Ways {
    void (*store)(Value&, const void*);
    void (*load)(const Value&, void*);
  };
  template <typename T>
  static constexpr Ways ways_of{[](Value& out, const void* member) { store(out, *static_cast<const T*>(member)); },
                                [](const Value& in, void* member) { load(in, *static_cast<T*>(member)); }};

  void transfer(std::string_view name, void* member, Ways ways, Presence presence);

  std::optional<Value> source_;
  Value::Members written_;
  std::vector<std::string_view> names_;
};

template <typename T>
concept HasFields = requires(Fields& field, T& value) {
  value.each_field(field);
};

template <HasFields T>
void store(Value& out, const T& value) {
  Fields field;
  const_cast<T&>(value).each_field(field);  // writing changes nothing
  out = field.take_written();
}

template <HasFields T>
void load(const Value& in, T& value) {
  Fields field{in};
  value.each_field(field);
}

template <HasFields T>
[[nodiscard]] std::vector<std::string_view> names_in() {
  Fields field;
  T value{};
  value.each_field(field);
  return field.names();
}

template <typename T>
void store(Value& out, const std::optional<T>& value) {
  if (value) store(out, *value);
}

template <typename T>
void load(const Value& in, std::optional<T>& value) {
  if (!in.is_null()) load(in, value.emplace());
}

template <typename T>
void store(Value& out, const std::vector<T>& list) {
  std::vector<Value> items(list.size());
  for (std::size_t index = 0; index < list.size(); ++index) store(items[index], list[index]);
  out = Value::array(std::move(items));
}

// Throws unless the value is an array.
[[nodiscard]] std::vector<Value> items_in(const Value& in);
[[noreturn]] void blame_item(std::size_t index, const std::invalid_argument& wrong);

template <typename T>
void load(const Value& in, std::vector<T>& list) {
  const auto items = items_in(in);
  list = std::vector<T>(items.size());
  for (std::size_t index = 0; index < list.size(); ++index) {
    try {
      load(items[index], list[index]);
    } catch (const std::invalid_argument& wrong) {
      blame_item(index, wrong);
    }
  }
}

// A plain enumeration is read only from one of its own words, which suits parameters. A Word is read from any text.
template <typename Enum>
requires std::is_enum_v<Enum>
void store(Value& out, Enum value) { out = Value{std::string{name_of(value)}}; }

template <typename Enum>
requires std::is_enum_v<Enum>
void load(const Value& in, Enum& value) {
  value = static_cast<Enum>(index_of_word(read<std::string>(in), words_of<Enum>()));
}

template <typename Enum>
void store(Value& out, const Word<Enum>& word) {
  store(out, word.text());
}

template <typename Enum>
void load(const Value& in, Word<Enum>& word) {
  word = Word<Enum>{read<std::string>(in)};
}

// A struct together with the JSON that it was read from. It is written as that JSON, so that what a newer program
// added is passed on.
template <typename T>
struct Received : T {
  Value whole;

  [[nodiscard]] const T& typed() const { return *this; }
};

template <HasFields T>
void store(Value& out, const Received<T>& received) {
  out = received.whole;
}

template <HasFields T>
void load(const Value& in, Received<T>& received) {
  load(in, static_cast<T&>(received));
  received.whole = in;
}

}  // namespace sterild::json
