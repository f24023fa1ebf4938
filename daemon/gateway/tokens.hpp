#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "daemon/values/json_fields.hpp"
#include "hal/clock.hpp"

namespace sterild::gateway {

enum class Role : std::uint8_t { view, operate };
constexpr std::string_view name_of(Role role) { return nth_word(role, {"view", "operate"}); }

struct Token {
  std::string name;
  Role role = Role::view;
  std::string hash;  // of the secret, which is kept nowhere
  WallTime made_at;
  bool is_link = false;  // the secret is a pairing link's, and is good only for getting a lasting one
  void each_field(json::Fields& field) {
    field("name", name);
    field("role", role);
    field("sha256", hash);
    field("made_at", made_at);
    field.if_set("is_link", is_link);
  }
};

[[nodiscard]] std::string hash_of(std::string_view secret);

// The tokens in a state directory. The file is read for each question, so a change by another process counts at once,
// and any thread may ask. All throw std::runtime_error.
class Tokens {
 public:
  static constexpr std::size_t most = 256;
  static constexpr Duration link_life = 5min;

  Tokens(const std::filesystem::path& state_dir, const hal::Clock& clock);

  // Links that have expired are left out.
  [[nodiscard]] std::vector<Token> list() const;
  // For ending what a revoked token has begun. This does not throw: a file that can't be read has no tokens.
  [[nodiscard]] std::set<std::string> hashes() const;
  // This may be a link.
  [[nodiscard]] std::optional<Token> find(std::string_view secret) const;

  // Returns the secret, which is new unless it is `given`. A link that has not been used gives way to a new token of
  // its name.
  [[nodiscard]] std::string add(const std::string& name, Role role, bool is_link,
                                const std::optional<std::string>& given = {}) const;
  // Uses a link up, and returns the lasting secret that takes its place.
  [[nodiscard]] std::optional<std::string> redeem(std::string_view link_secret) const;
  void revoke(const std::string& name) const;

 private:
  void change(const std::function<void(std::vector<Token>&)>& edit) const;

  std::filesystem::path file_;
  const hal::Clock& clock_;
};

}  // namespace sterild::gateway
