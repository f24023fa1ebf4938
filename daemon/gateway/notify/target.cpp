#include "daemon/gateway/notify/target.hpp"

#include <fmt/core.h>
#include <sodium/utils.h>

#include "daemon/gateway/secret.hpp"
#include "daemon/proof/hash.hpp"

namespace sterild::gateway::notify {
namespace {

void read_ntfy(const settings::Field& keys, Target& target) {
  constexpr std::size_t longest_topic = 64;
  const auto url = keys["ntfy"].parsed(parse_url);
  target.secret_file = checked_file(keys["token_file"], read_ntfy_token);
  if (!url) return;
  target.url = *url;
  auto& path = target.url.rest;
  if (path.ends_with('/')) path.pop_back();
  target.topic = path.substr(path.rfind('/') + 1);
  path.resize(path.size() - target.topic.size());
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_';
  };
  if (target.topic.empty() || target.topic.size() > longest_topic || !std::ranges::all_of(target.topic, is_plain))
    keys["ntfy"].error("must end in a topic of 1 to 64 letters, digits, - and _, as in https://ntfy.example/lab-2");
  if (target.secret_file && url->scheme == "http" && url->host != "localhost" && !url->host.starts_with("127."))
    keys["token_file"].warn("is sent without TLS, so whoever can listen on the network can copy it; use https://");
}

Target read_target(const settings::Field& item) {
  const auto keys = item.mapping();
  Target target{.is_ntfy = static_cast<bool>(keys["ntfy"])};
  if (target.is_ntfy) {
    read_ntfy(keys, target);
    if (keys["webhook"]) keys["webhook"].error("can't go with ntfy; give each an item of its own");
  } else {
    target.url = keys["webhook"].required("give an address as `ntfy` or `webhook`").parsed(parse_url).value_or(Url{});
    if (keys["webhook"]) keys["secret_file"].require("make one with `echo whsec_$(head -c 32 /dev/urandom | base64)`");
    target.secret_file = checked_file(keys["secret_file"], read_webhook_secret);
  }
  target.name = fmt::format("{} ({} at {})", item.path(), target.is_ntfy ? "ntfy" : "webhook", target.url.authority);
  for (const auto& word : keys["when"].one_or_many()) {
    if (const auto when = word.choice<When>(words_of<When>())) target.when.set(*when, true);
  }
  if (keys["when"].is_empty()) keys["when"].error("is empty; leave it out to be told of everything");
  if (!keys["when"]) target.when = {When::done, When::unfinished, When::fault, When::warning};
  return target;
}

}  // namespace

std::vector<Target> read_targets(const settings::Field& field) {
  std::vector<Target> targets;
  for (const auto& item : field.unless_empty().one_or_many()) {
    auto target = read_target(item);
    const auto is_same = [&](const Target& other) {
      return other.url.text() + other.topic == target.url.text() + target.topic;
    };
    if (!target.url.host.empty() && std::ranges::any_of(targets, is_same))
      item.error("has the same address as an earlier item; join their `when`");
    targets.push_back(std::move(target));
  }
  if (targets.size() > Target::most) field.error(fmt::format("may have {} items at most", Target::most));
  return targets;
}

std::string read_webhook_secret(const std::string& file) {
  constexpr std::string_view prefix = "whsec_";
  constexpr std::size_t fewest_bytes = 24;
  const auto line = read_secret(file);
  auto encoded = text::trimmed(line);
  if (encoded.starts_with(prefix)) encoded.remove_prefix(prefix.size());
  std::string bytes(64, '\0');
  std::size_t size = 0;
  if (::sodium_base642bin(proof::room_in(bytes), bytes.size(), encoded.data(), encoded.size(), "=", &size, nullptr,
                          sodium_base64_VARIANT_ORIGINAL_NO_PADDING) != 0 ||
      size < fewest_bytes)
    throw hal::Error{file + " must hold whsec_ and then the base64 of 24 to 64 random bytes"};
  return bytes.substr(0, size);
}

std::string read_ntfy_token(const std::string& file) {
  std::string token{text::trimmed(read_secret(file))};
  if (std::ranges::all_of(token, [](unsigned char byte) { return byte > ' ' && byte <= '~'; })) return token;
  throw hal::Error{file + " must hold only the token, such as tk_..."};
}

}  // namespace sterild::gateway::notify
