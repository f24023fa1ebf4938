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

}  // namespace

Gate::Gate(const WebConfig& config, const Tokens& tokens, const hal::Clock& clock, Log& log)
    : config_{config}, tokens_{tokens}, clock_{clock}, log_{log} {}

std::optional<HttpResponse> Gate::refuse_foreign(const HttpRequest& request) const {
  const auto authority = text::ascii_lower(request.headers["host"].value_or(""));
  auto host = without_port(authority);
  if (host.ends_with('.')) host.remove_suffix(1);
  const auto name = short_host_name();
  auto ours = config_.hosts;
  ours.insert(ours.end(), {request.own.host(), "localhost", "127.0.0.1", "[::1]", name, name + ".local"});
  if (request.headers.all.count("host") != 1)
    return refusal(HttpStatus::bad_request, {refusals::invalid_request, "a request needs one Host header"});
  if (std::ranges::count(ours, host) == 0) {
    return refusal(HttpStatus::forbidden,
                   {refusals::not_allowed,
                    fmt::format("this gateway is not known as {}; use its address, or add that name to web.hosts",
                                text::quote(host))});
  }

  // A proxy in front may add TLS, but none takes it away.
  const auto origin = text::ascii_lower(request.headers["origin"].value_or("https://" + authority));
  if (origin == "https://" + authority || (origin == "http://" + authority && !config_.tls)) return std::nullopt;
  return refusal(HttpStatus::forbidden,
                 {refusals::not_allowed, fmt::format("a page from {} may not use this gateway", text::quote(origin))});
}

Gate::Verdict Gate::admit(const HttpRequest& request) {
  constexpr std::string_view scheme = "bearer ";
  // A proxy in front may have asked for a password of its own, by another scheme.
  if (const auto header = request.headers["authorization"]; header && text::ascii_lower(*header).starts_with(scheme)) {
    const auto first = std::min(header->find_first_not_of(' ', scheme.size()), header->size());
    return judge(request, header->substr(first, header->find(' ', first) - first), false);
  }
  if (const auto secret = request.cookies[cookie_name()]) return judge(request, *secret, false);
  return unauthorised("send `Authorization: Bearer TOKEN`, or pair this browser with `sterild-gateway pair NAME`");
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
  if (std::exchange(problem_, error.what()) != error.what()) log_.error(problem_);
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

std::string Gate::cookie_name() const { return fmt::format("sterild_{}", config_.listen.port); }

std::string Gate::cookie(const std::string& secret) const {
  constexpr auto life = 400 * 24h;  // the longest that browsers allow
  return fmt::format("{}={}; Path=/; Max-Age={}; HttpOnly; SameSite=Strict{}", cookie_name(), secret, life / 1s,
                     config_.tls ? "; Secure" : "");
}

}  // namespace sterild::gateway
