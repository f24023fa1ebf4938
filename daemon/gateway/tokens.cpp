#include "daemon/gateway/tokens.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sodium.h>
#include <sys/file.h>

#include <algorithm>

#include "daemon/gateway/place_file.hpp"
#include "daemon/proof/hash.hpp"
#include "daemon/protocol/remote.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {
namespace {

struct TokenFile {
  std::vector<Token> tokens;
  void each_field(json::Fields& field) {
    version_field(field);
    field("tokens", tokens);
  }
};

std::string new_secret() {
  std::string bytes(20, '\0');
  ::randombytes_buf(bytes.data(), bytes.size());
  return to_hexadecimal(bytes);
}

auto named(const std::string& name) {
  return [&name](const Token& token) { return text::same(token.name, name); };
}

}  // namespace

// A secret of 160 random bits can't be guessed, so a fast hash will do. Nor does the time that comparing two hashes
// takes tell anything of it.
std::string hash_of(std::string_view secret) { return to_hexadecimal(proof::Sha256{}.add(secret).finish()); }

Tokens::Tokens(const std::filesystem::path& state_dir, const hal::Clock& clock)
    : file_{state_dir / "tokens.json"}, clock_{clock} {
  proof::prepare_sodium();
}

std::vector<Token> Tokens::list() const try {
  if (!hal::may_exist(file_)) return {};
  auto tokens = json::read<TokenFile>(json::Value::parse(hal::read_file(file_, most * 1024))).tokens;
  // A clock that has been set back must not lengthen a link's life.
  std::erase_if(tokens, [now = clock_.wall()](const Token& token) {
    return token.is_link && (now < token.made_at || now >= token.made_at + link_life);
  });
  return tokens;
} catch (const std::invalid_argument& wrong) {
  throw hal::Error{fmt::format("cannot use {}: {}; restore it, or move it away and make the tokens anew",
                               file_.string(), wrong.what())};
}

std::set<std::string> Tokens::hashes() const try {
  std::set<std::string> all;
  for (const auto& token : list()) all.insert(token.hash);
  return all;
} catch (const std::runtime_error& /*the gate logs it*/) {
  return {};
}

std::optional<Token> Tokens::find(std::string_view secret) const {
  const auto tokens = list();
  const auto found = std::ranges::find(tokens, hash_of(secret), &Token::hash);
  return found != tokens.end() ? std::optional{*found} : std::nullopt;
}

std::string Tokens::add(const std::string& name, Role role, bool is_link,
                        const std::optional<std::string>& given) const {
  protocol::check_vouched_name(name);
  auto secret = new_secret();
  if (given && (given->size() != secret.size() || given->find_first_not_of("0123456789abcdef") != std::string::npos))
    throw hal::Error{"that is not a token; the file must hold only what `token add` printed on another cabinet"};
  secret = given.value_or(secret);
  change([&](std::vector<Token>& tokens) {
    std::erase_if(tokens, [&](const Token& token) { return token.is_link && named(name)(token); });
    if (std::ranges::any_of(tokens, named(name)))
      throw hal::Error{
          fmt::format("there is a token {} already; revoke it first, or choose another name", text::quote(name))};
    if (const auto same = std::ranges::find(tokens, hash_of(secret), &Token::hash); same != tokens.end())
      throw hal::Error{fmt::format("that token is here already, as {}", text::quote(same->name))};
    if (tokens.size() >= most) throw hal::Error{fmt::format("there are {} tokens already; revoke one first", most)};
    tokens.push_back({name, role, hash_of(secret), clock_.wall(), is_link});
  });
  return secret;
}

std::optional<std::string> Tokens::redeem(std::string_view link_secret) const {
  std::optional<std::string> secret;
  change([&](std::vector<Token>& tokens) {
    const auto link = std::ranges::find(tokens, hash_of(link_secret), &Token::hash);
    if (link == tokens.end() || !link->is_link) return;
    link->hash = hash_of(secret.emplace(new_secret()));
    link->is_link = false;
  });
  return secret;
}

void Tokens::revoke(const std::string& name) const {
  change([&](std::vector<Token>& tokens) {
    if (std::erase_if(tokens, named(name)) > 0) return;
    std::vector<std::string_view> names;
    names.reserve(tokens.size());
    for (const auto& token : tokens) names.emplace_back(token.name);
    throw hal::Error{
        fmt::format("there is no token {}{}", text::quote(name), names.empty() ? "" : "; " + suggest(name, names))};
  });
}

void Tokens::change(const std::function<void(std::vector<Token>&)>& edit) const {
  const auto directory = file_.parent_path();
  const hal::FileDescriptor lock{::open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
  if (!lock || ::flock(lock.get(), LOCK_EX) < 0) {
    const int error_number = errno;
    throw hal::failure(error_number, "lock " + directory.string());
  }
  TokenFile file{.tokens = list()};
  edit(file.tokens);
  hal::replace_file_durably(file_, json::write(file).line() + '\n');
}

}  // namespace sterild::gateway
