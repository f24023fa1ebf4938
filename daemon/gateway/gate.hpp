#pragma once

#include <map>
#include <variant>

#include "daemon/gateway/config.hpp"
#include "daemon/gateway/exchange.hpp"
#include "daemon/gateway/tokens.hpp"
#include "daemon/loop/log.hpp"

namespace sterild::gateway {

// Decides who is let in.
class Gate {
 public:
  // An address that gives more wrong secrets than this within the time is refused for the rest of that time. A right
  // secret is taken even so, since a neighbour's mistakes must not keep `stop` out.
  static constexpr int most_failures = 10;
  static constexpr Duration failure_time = 1min;
  static constexpr std::size_t most_addresses = 256;

  using Verdict = std::variant<Token, HttpResponse>;

  Gate(const WebConfig& config, const Tokens& tokens, const hal::Clock& clock, Log& log);

  // Refuses a request that another site has made, or that came by a name which is not ours, as in DNS rebinding.
  [[nodiscard]] std::optional<HttpResponse> refuse_foreign(const HttpRequest& request) const;

  [[nodiscard]] Verdict admit(const HttpRequest& request);
  [[nodiscard]] Verdict admit_link(const HttpRequest& request, const std::string& secret);

  // The secret of the newest token among the request's cookies. Throws std::runtime_error.
  [[nodiscard]] std::optional<std::string> own_cookie(const HttpRequest& request) const;
  // The value of a Set-Cookie header.
  [[nodiscard]] std::string cookie(const std::string& secret) const;

 private:
  struct Failures {
    Instant since;
    int count = 0;
  };

  [[nodiscard]] Verdict judge(const HttpRequest& request, std::string_view secret, bool is_link);
  [[nodiscard]] HttpResponse note_problem(const std::string& problem);
  [[nodiscard]] HttpResponse note_failure(const std::string& address, const char* why);

  const WebConfig& config_;
  const Tokens& tokens_;
  const hal::Clock& clock_;
  Log& log_;
  std::map<std::string, Failures> failures_;
  std::string problem_;  // with the tokens' file, as last logged
};

// The values of the cookies that any gateway has set. libmicrohttpd would give up at another program's odd cookie.
[[nodiscard]] std::vector<std::string> gateway_cookies_in(std::string_view header);

// Whether the host is this machine's name under .local, or one that Avahi takes in its place, such as NAME-2.local.
[[nodiscard]] bool is_local_name(std::string_view host, std::string_view own_name);

}  // namespace sterild::gateway
