#include "daemon/gateway/site.hpp"

#include <fmt/core.h>

#include "daemon/gateway/daemon_routes.hpp"
#include "daemon/gateway/for_browsers.hpp"
#include "daemon/gateway/page_files.hpp"
#include "daemon/reports/html.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway {
namespace {

HttpResponse file_response(std::string_view path, std::string_view content) {
  const auto* type = "text/html; charset=utf-8";
  if (path.ends_with(".js")) type = "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) type = "text/css; charset=utf-8";
  if (path.ends_with(".svg")) type = "image/svg+xml";
  if (path.ends_with(".png")) type = "image/png";
  if (path.ends_with(".webmanifest")) type = "application/manifest+json";
  return {HttpStatus::ok, type, std::string{content}};
}

// The phrases that the page can use, as page/phrases.d.ts describes them.
std::string phrases_module() {
  constexpr std::array<std::string_view, 4> groups_of_others{"display", "report", "notice", "notify"};
  std::vector<std::string> codes;
  std::vector<std::vector<std::string>> texts(words_of<Language>().size());
  for (std::size_t row = 0; row < phrase_codes.size(); ++row) {
    const std::string_view code = phrase_codes[row];
    if (std::ranges::count(groups_of_others, code.substr(0, code.find('.'))) > 0) continue;
    codes.emplace_back(code.substr(code.starts_with("page.") ? 5 : 0));
    for (std::size_t each = 0; each < texts.size(); ++each)
      texts[each].emplace_back(Phrases{static_cast<Language>(each)}.at(row));
  }
  json::Value::Members languages;
  for (const auto name : words_of<Language>()) languages.emplace_back(name, json::write(texts[languages.size()]));
  return fmt::format("export const codes = {};\nexport const languages = {};\n", json::write(codes).line(),
                     json::Value::object(languages).line());
}

// The page holds nothing of the cabinet's. In place of a refusal, it tells a person how to pair.
HttpResponse with_page(HttpResponse response) {
  const auto page = file_response("/index.html", *page_file("/index.html"));
  response.type = page.type;
  response.body = page.body;
  response.refused.reset();
  return response;
}

HttpResponse wrong_method(const char* allowed) {
  auto response =
      refusal(HttpStatus::wrong_method, {refusals::invalid_request, fmt::format("this path takes {} only", allowed)});
  response.headers["Allow"] = allowed;
  return response;
}

}  // namespace

Site::Site(const WebConfig& config, const Tokens& tokens, StatusFeed& feed, Uplink& uplink, EventLoop& loop, Log& log,
           std::function<Health()> health)
    : prefix_{config.public_url ? config.public_url->rest : ""},
      tokens_{tokens},
      log_{log},
      gate_{config, tokens, loop.clock(), log},
      uplink_{uplink},
      feed_{feed},
      health_{std::move(health)},
      streams_{loop, feed_, tokens},
      disk_{loop.worker("tokens")} {}

void Site::serve(const std::shared_ptr<Exchange>& exchange) try {
  const auto& request = exchange->request();
  if (auto refused = gate_.refuse_foreign(request)) return exchange->respond(std::move(*refused));
  // A proxy may or may not have taken the prefix off. The page's links are relative, so its address must end in a
  // slash.
  if (!prefix_.empty() && request.path == prefix_)
    return exchange->respond({.status = HttpStatus::moved, .headers = {{"Location", prefix_ + '/'}}});
  const auto path = request.path.substr(request.path.starts_with(prefix_ + '/') ? prefix_.size() : 0);
  if (path == "/pair" && (request.method == "GET" || request.method == "POST")) return pair(exchange);
  if (request.method == "GET") {
    if (path == "/" || path == "/index.html") return serve_page(*exchange);
    if (path == "/phrases.js") return exchange->respond(file_response(path, phrases_module()));
    if (const auto content = page_file(path)) return exchange->respond(file_response(path, *content));
  }
  auto verdict = gate_.admit(request);
  const auto* token = std::get_if<Token>(&verdict);
  token != nullptr ? route(exchange, path, *token) : exchange->respond(std::get<HttpResponse>(std::move(verdict)));
} catch (const Refused& refused) {
  exchange->respond(refusal(refused));
} catch (const std::exception& error) {
  exchange->respond(refusal({refusals::internal_error, error.what()}));
}

void Site::route(const std::shared_ptr<Exchange>& exchange, const std::string& path, const Token& token) {
  const Visit visit{exchange, token, tokens_, uplink_, feed_};
  if (const auto* allowed = path == "/rpc" ? "POST" : "GET"; exchange->request().method != allowed)
    return exchange->respond(wrong_method(allowed));
  if (path == "/rpc") return serve_rpc(visit);
  if (path == "/events") return streams_.open(exchange, token);
  if (path == "/metrics") return serve_metrics(visit, health_().metrics);
  if (path == "/report") return serve_report(visit);
  if (path == "/history.csv") return count_download(exchange), serve_csv(visit);
  if (path == "/mirror") return serve_mirror(visit);
  if (path == "/session")
    return exchange->respond({HttpStatus::ok, "application/json", session_of(token).line() + '\n'});
  exchange->respond(
      refusal(HttpStatus::not_found, {refusals::method_not_found, "there is nothing at " + text::quote(path)}));
}

json::Value Site::session_of(const Token& token) const {
  return json::Value::object(
      {{"name", json::write(token.name)},
       {"role", json::write(token.role)},
       {"time_zone", json::write(local_zone_name())},
       {"utc_offset_s", json::Value{std::int64_t{local_offset(std::chrono::system_clock::now()).count()}}},
       {"warnings", json::write(health_().warnings)}});
}

// Each visit renews the cookie, so that only a browser that is never used loses it.
void Site::serve_page(Exchange& exchange) {
  auto verdict = gate_.admit(exchange.request());
  if (auto* refused = std::get_if<HttpResponse>(&verdict)) return exchange.respond(with_page(std::move(*refused)));
  HttpResponse response;
  const auto secret = gate_.own_cookie(exchange.request());
  if (secret && !exchange.request().headers["authorization"]) response.headers["Set-Cookie"] = gate_.cookie(*secret);
  exchange.respond(with_page(response));
}

// A scanner or a chat may open the link for a preview, so only a button's press uses it up. Writing the file may take a
// slow card seconds, so a worker does that.
void Site::pair(const std::shared_ptr<Exchange>& exchange) {
  const auto& request = exchange->request();
  const auto say = phrases_for(request);
  const auto spent =
      notice_page(HttpStatus::unauthorised, say, say("notice.spent"), say("notice.about_spent"), link_home(say));
  const auto code = request.query["code"].value_or("");
  auto verdict = gate_.admit_link(request, code);
  if (auto* refused = std::get_if<HttpResponse>(&verdict))
    return exchange->respond(refused->status == HttpStatus::unauthorised ? spent : *refused);
  const auto& link = std::get<Token>(verdict);
  if (request.method == "GET") {
    const auto about =
        link.role == Role::view ? say("notice.may_view", link.name) : say("notice.may_operate", link.name);
    const auto form =
        fmt::format(R"(<form method="post"><button id="pair">{}</button></form>)", reports::html(say("notice.pair")));
    return exchange->respond(notice_page(HttpStatus::ok, say, say("notice.pairing"), about, form));
  }

  disk_->run([this, exchange, code, spent, tokens = tokens_, name = link.name]() -> Task {
    try {
      return [this, exchange, name, spent, secret = tokens.redeem(code)] {
        if (!secret) return exchange->respond(spent);
        log_.info(fmt::format("paired {}, at {}", text::quote(name), exchange->request().peer.ip));
        exchange->respond(
            {.status = HttpStatus::see_other, .headers = {{"Location", "./"}, {"Set-Cookie", gate_.cookie(*secret)}}});
      };
    } catch (const std::runtime_error& error) {
      return [this, exchange, why = std::string{error.what()}] {
        log_.error(why);
        exchange->respond(refusal({refusals::internal_error, "the gateway can't save its tokens; see its log"}));
      };
    }
  });
}

void Site::count_download(const std::shared_ptr<Exchange>& exchange) {
  std::erase_if(downloads_, [](const auto& download) { return download.expired(); });
  if (downloads_.size() >= most_downloads)
    throw Refused{refusals::overloaded, fmt::format("{} downloads are under way already; try again", most_downloads)};
  downloads_.push_back(exchange);
}

}  // namespace sterild::gateway
