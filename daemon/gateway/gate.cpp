#include "daemon/gateway/gate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/values/quoting.hpp"

namespace sterild::gateway {
namespace {

HttpResponse unauthorised(const char* why) {
  auto response = refusal(HttpStatus::unauthorised, {refusals::no_credential, why});
  response.headers["WWW-Authenticate"] = "Bearer";
  return response;
}

constexpr std::string_view cookie_prefix = "sterild_";

std::string_view without_number(std::string_view name) {
  const auto dash = name.find_last_not_of("0123456789");
  return dash != std::string_view::npos && dash + 1 < name.size() && name[dash] == '-' ? name.substr(0, dash) : name;
}

std::vector<std::string> cookies_of(const HttpRequest& request) {
  std::string header;
  for (auto [line, end] = request.headers.all.equal_range("cookie"); line != end; ++line) header += line->second + ';';
  return gateway_cookies_in(header);
}

}  // namespace

std::vector<std::string> gateway_cookies_in(std::string_view header) {
  std::vector<std::string> values;
  while (!header.empty()) {
    const auto pair = header.substr(0, header.find(';'));
    header.remove_prefix(std::min(pair.size() + 1, header.size()));
    if (const auto equals = pair.find('=');
        equals != std::string_view::npos && text::trimmed(pair).starts_with(cookie_prefix))
      values.emplace_back(text::trimmed(pair.substr(equals + 1)));
  }
  return values;
}

bool is_local_name(std::string_view host, std::string_view own_name) {
  constexpr std::string_view domain = ".local";
  if (!host.ends_with(domain)) return false;
  host.remove_suffix(domain.size());
  return host == own_name || (without_number(host) != host && without_number(host) == without_number(own_name));
}

Gate::Gate(const WebConfig& config, const Tokens& tokens, const hal::Clock& clock, Log& log)
    : config_{config}, tokens_{tokens}, clock_{clock}, log_{log} {}

std::optional<HttpResponse> Gate::refuse_foreign(const HttpRequest& request) const {
  const auto authority = text::ascii_lower(request.headers["host"].value_or(""));
  auto host = without_port(authority);
  if (host.ends_with('.')) host.remove_suffix(1);
  const auto name = short_host_name();
  auto ours = config_.hosts;
  ours.insert(ours.end(), {request.own.host(), "localhost", "127.0.0.1", "[::1]", name});
  if (config_.public_url) ours.push_back(config_.public_url->host);
  if (request.headers.all.count("host") != 1)
    return refusal(HttpStatus::bad_request, {refusals::invalid_request, "a request needs one Host header"});
  if (std::ranges::count(ours, host) == 0 && !is_local_name(host, name)) {
    return refusal(HttpStatus::forbidden,
                   {refusals::not_allowed,
                    fmt::format("this gateway is not known as {}; use its address, or add that name to web.hosts",
                                text::quote(host))});
  }

  // A proxy in front may add TLS, but none takes it away.
  const auto origin = text::ascii_lower(request.headers["origin"].value_or("https://" + authority));
  if (origin == "https://" + authority || (origin == "http://" + authority && !config_.tls)) return std::nullopt;
  // A proxy may have altered the Host header. Then the settings say where the page is, or else the browser itself does.
  if ((config_.public_url && origin == config_.public_url->origin()) ||
      request.headers["sec-fetch-site"] == "same-origin")
    return std::nullopt;
  return refusal(
      HttpStatus::forbidden,
      {refusals::not_allowed,
       fmt::format("a page from {} may not use this gateway; if that is a proxy's address, give it as web.url",
                   text::quote(origin))});
}

Gate::Verdict Gate::admit(const HttpRequest& request) try {
  constexpr std::string_view scheme = "bearer ";
  // A proxy in front may have asked for a password of its own, by another scheme.
  if (const auto header = request.headers["authorization"]; header && text::ascii_lower(*header).starts_with(scheme)) {
    const auto first = std::min(header->find_first_not_of(' ', scheme.size()), header->size());
    return judge(request, header->substr(first, header->find(' ', first) - first), false);
  }
  if (!cookies_of(request).empty()) return judge(request, own_cookie(request).value_or(""), false);
  return unauthorised("send `Authorization: Bearer TOKEN`, or pair this browser with `sterild-gateway pair NAME`");
} catch (const std::runtime_error& error) {
  return note_problem(error.what());
}

std::optional<std::string> Gate::own_cookie(const HttpRequest& request) const {
  std::map<std::string, std::string> by_hash;
  for (const auto& secret : cookies_of(request)) by_hash[hash_of(secret)] = secret;
  std::optional<std::string> newest;
  for (const auto& token : tokens_.list()) {
    if (const auto found = by_hash.find(token.hash); found != by_hash.end()) newest = found->second;
  }
  return newest;
}

Gate::Verdict Gate::admit_link(const HttpRequest& request, const std::string& secret) {
  return judge(request, secret, true);
}

Gate::Verdict Gate::judge(const HttpRequest& request, std::string_view secret, bool is_link) try {
  const auto token = tokens_.find(secret);
  problem_.clear();
  if (token && token->is_link == is_link) return *token;
  return note_failure(request.peer.ip, is_link ? "this link has expired, or has been used"
                                               : "this token is not known, or has been revoked");
} catch (const std::runtime_error& error) {
  return note_problem(error.what());
}

HttpResponse Gate::note_problem(const std::string& problem) {
  if (std::exchange(problem_, problem) != problem) log_.error(problem_);
  return refusal(HttpStatus::unavailable, {refusals::internal_error, "the gateway can't read its tokens; see its log"});
}

HttpResponse Gate::note_failure(const std::string& address, const char* why) {
  const auto now = clock_.now();
  std::erase_if(failures_, [&](const auto& entry) { return now - entry.second.since >= failure_time; });
  // Once the table is full, all further addresses count as one.
  const auto counted = failures_.size() < most_addresses || failures_.contains(address) ? address : "other addresses";
  auto& failures = failures_.try_emplace(counted, Failures{now}).first->second;
  failures.count = std::min(failures.count + 1, most_failures + 2);
  if (failures.count <= most_failures) return unauthorised(why);

  if (failures.count == most_failures + 1) log_.warn("too many wrong tokens or links from " + counted);
  const auto wait = std::chrono::ceil<std::chrono::seconds>(failures.since + failure_time - now).count();
  auto response = refusal(HttpStatus::too_many_attempts,
                          {refusals::no_credential, fmt::format("too many failed attempts; wait {} s", wait)});
  response.headers = {{"Retry-After", std::to_string(wait)}, {"Connection", "close"}};
  return response;
}

// Each token's cookie has a name of its own. So it outlasts a change of the port, and never has to replace another
// gateway's cookie on the same host, or a Secure one from before TLS was turned off.
std::string Gate::cookie(const std::string& secret) const {
  constexpr auto life = 400 * 24h;  // the longest that browsers allow
  const bool has_path = config_.public_url && !config_.public_url->rest.empty();
  // With no Path, a browser takes the directory of the address that it has used.
  return fmt::format("{}{}={}{}; Max-Age={}; HttpOnly; SameSite=Lax{}", cookie_prefix, hash_of(secret).substr(0, 8),
                     secret, has_path ? "" : "; Path=/", life / 1s,
                     config_.tls || config_.url().starts_with("https") ? "; Secure" : "");
}

}  // namespace sterild::gateway
