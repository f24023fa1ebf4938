#include "daemon/gateway/site.hpp"

#include <fmt/core.h>

#include "daemon/gateway/daemon_routes.hpp"
#include "daemon/gateway/page_files.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway {
namespace {

HttpResponse file_response(std::string_view path, std::string_view content) {
  const auto* type = "text/html; charset=utf-8";
  if (path.ends_with(".js")) type = "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) type = "text/css; charset=utf-8";
  if (path.ends_with(".svg")) type = "image/svg+xml";
  return {HttpStatus::ok, type, std::string{content}};
}

// The phrases that the page can use, as page/phrases.d.ts describes them.
std::string phrases_module() {
  std::vector<std::string> codes;
  std::vector<std::vector<std::string>> texts(words_of<Language>().size());
  for (std::size_t row = 0; row < phrase_codes.size(); ++row) {
    const std::string_view code = phrase_codes[row];
    if (code.starts_with("display.") || code.starts_with("report.")) continue;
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
           std::function<std::string()> own_metrics)
    : tokens_{tokens},
      log_{log},
      gate_{config, tokens, loop.clock(), log},
      uplink_{uplink},
      feed_{feed},
      own_metrics_{std::move(own_metrics)},
      streams_{loop, feed_, tokens},
      disk_{loop.worker("tokens")} {}

void Site::serve(const std::shared_ptr<Exchange>& exchange) try {
  const auto& request = exchange->request();
  if (auto refused = gate_.refuse_foreign(request)) return exchange->respond(std::move(*refused));
  if (request.method == "GET") {
    if (request.path == "/" || request.path == "/index.html") return serve_page(*exchange);
    if (request.path == "/pair") return pair(exchange);
    if (request.path == "/phrases.js") return exchange->respond(file_response(request.path, phrases_module()));
    if (const auto content = page_file(request.path)) return exchange->respond(file_response(request.path, *content));
  }
  auto verdict = gate_.admit(request);
  const auto* token = std::get_if<Token>(&verdict);
  token != nullptr ? route(exchange, *token) : exchange->respond(std::get<HttpResponse>(std::move(verdict)));
} catch (const Refused& refused) {
  exchange->respond(refusal(refused));
} catch (const std::exception& error) {
  exchange->respond(refusal({refusals::internal_error, error.what()}));
}

void Site::route(const std::shared_ptr<Exchange>& exchange, const Token& token) {
  const auto& path = exchange->request().path;
  const Visit visit{exchange, token, tokens_, uplink_, feed_};
  if (const auto* allowed = path == "/rpc" ? "POST" : "GET"; exchange->request().method != allowed)
    return exchange->respond(wrong_method(allowed));
  if (path == "/rpc") return serve_rpc(visit);
  if (path == "/events") return streams_.open(exchange, token);
  if (path == "/metrics") return serve_metrics(visit, own_metrics_());
  if (path == "/report") return serve_report(visit);
  if (path == "/history.csv") return count_download(exchange), serve_csv(visit);
  if (path == "/session") {
    const auto session = json::Value::object({{"name", json::Value{token.name}}, {"role", json::write(token.role)}});
    return exchange->respond({HttpStatus::ok, "application/json", session.line() + '\n'});
  }
  exchange->respond(
      refusal(HttpStatus::not_found, {refusals::method_not_found, "there is nothing at " + text::quote(path)}));
}

// Each visit renews the cookie, so that only a browser that is never used loses it.
void Site::serve_page(Exchange& exchange) {
  auto verdict = gate_.admit(exchange.request());
  if (auto* refused = std::get_if<HttpResponse>(&verdict)) return exchange.respond(with_page(std::move(*refused)));
  HttpResponse response;
  const auto secret = exchange.request().cookies[gate_.cookie_name()];
  if (secret && !exchange.request().headers["authorization"]) response.headers["Set-Cookie"] = gate_.cookie(*secret);
  exchange.respond(with_page(response));
}

// Writing the file may take a slow card seconds, so a worker does it.
void Site::pair(const std::shared_ptr<Exchange>& exchange) {
  const auto code = exchange->request().query["code"].value_or("");
  auto verdict = gate_.admit_link(exchange->request(), code);
  if (auto* refused = std::get_if<HttpResponse>(&verdict)) return exchange->respond(with_page(std::move(*refused)));

  disk_->run([this, exchange, code, tokens = tokens_, name = std::get<Token>(verdict).name]() -> Task {
    try {
      return [this, exchange, name, secret = tokens.redeem(code)] {
        if (!secret) return exchange->respond(with_page({HttpStatus::unauthorised}));
        log_.info(fmt::format("paired {}, at {}", text::quote(name), exchange->request().peer.ip));
        exchange->respond(
            {.status = HttpStatus::see_other, .headers = {{"Location", "/"}, {"Set-Cookie", gate_.cookie(*secret)}}});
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
