#include "daemon/gateway/for_browsers.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <sstream>

#include "daemon/reports/html.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway {
namespace {

using reports::html;

// The items of a header such as Accept, in their order, without their parameters and without those that it rules out.
std::vector<std::string> accepted(const HttpRequest& request, const std::string& header) {
  auto list = text::ascii_lower(request.headers[header].value_or(""));
  std::erase(list, ' ');
  std::vector<std::string> items;
  std::istringstream parts{list};
  for (std::string item; std::getline(parts, item, ',');) {
    const auto weight = item.find(";q=");
    if (weight == std::string::npos || item.find_first_not_of("0.", weight + 3) != std::string::npos)
      items.push_back(item.substr(0, item.find(';')));
  }
  return items;
}

// Empty if that fails, or saves nothing.
std::string gzipped(std::string& bytes) {
  constexpr int gzip_with_32_kib_window = 15 + 16;
  constexpr int memory_level = 6;
  z_stream stream{};
  // A long body would hold up the loop, on which a `stop` may be waiting.
  const int level = bytes.size() > std::size_t{64} * 1024 ? Z_BEST_SPEED : Z_DEFAULT_COMPRESSION;
  if (deflateInit2(&stream, level, Z_DEFLATED, gzip_with_32_kib_window, memory_level, Z_DEFAULT_STRATEGY) != Z_OK)
    return {};
  std::string packed(bytes.size(), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = stream.avail_out = static_cast<uInt>(bytes.size());
  packed.resize(::deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0);
  ::deflateEnd(&stream);
  return packed;
}

HttpResponse refusal_page(const HttpRequest& request, const HttpResponse& response) {
  const auto say = phrases_for(request);
  const auto reason = response.refused->code().name;
  std::string sentence = say.find("page.refusals", reason).value_or("");
  if (reason == refusals::not_allowed.name) sentence = say("page.whyUnknown.foreign");
  if (reason == refusals::no_credential.name) sentence = say("page.whyUnknown.unpaired");
  auto page = notice_page(
      response.status, say, say("notice.refused"), sentence,
      fmt::format("<p><small lang=\"en\">{}</small></p>{}", html(response.refused->what()), link_home(say)));
  page.headers.insert(response.headers.begin(), response.headers.end());
  return page;
}

}  // namespace

Phrases phrases_for(const HttpRequest& request) {
  const auto known = words_of<Language>();
  for (const auto& tag : accepted(request, "accept-language")) {
    const auto found = std::ranges::find(known, tag.substr(0, tag.find('-')));
    if (found != known.end()) return Phrases{static_cast<Language>(found - known.begin())};
  }
  return Phrases{};
}

std::string link_home(const Phrases& say) { return fmt::format("<a href=\"./\">{}</a>", html(say("notice.home"))); }

HttpResponse notice_page(HttpStatus status, const Phrases& say, const std::string& heading, const std::string& sentence,
                         const std::string& action) {
  constexpr std::string_view style = R"(
body { font: 1.1rem/1.45 system-ui, sans-serif; max-width: 26rem; margin: 12vh auto 0; padding: 0 1.2rem }
h1 { font-size: 1.6rem; line-height: 1.2 } p { white-space: pre-line; overflow-wrap: break-word }
a, button { display: block; box-sizing: border-box; width: 100%; margin-top: 1.5rem; padding: .9rem; border: 0; border-radius: .9rem;
  font: inherit; font-weight: 700; text-align: center; text-decoration: none; background: #5b21b6; color: #fff; cursor: pointer })";
  return {
      status,
      "text/html; charset=utf-8",
      fmt::format(R"(<!DOCTYPE html>
<html lang="{0}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><title>{1}</title><style>{2}</style></head>
<body><main><h1>{1}</h1><p>{3}</p>{4}</main></body></html>
)",
                  name_of(say.language()), html(heading), style, html(sentence), action),
      {{"Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"}}};
}

HttpResponse fitted_to(const HttpRequest& request, HttpResponse response) {
  constexpr std::size_t worth_compressing = 512;
  if (response.refused && std::ranges::count(accepted(request, "accept"), "text/html") > 0)
    response = refusal_page(request, response);
  if (response.body.size() < worth_compressing || std::ranges::count(accepted(request, "accept-encoding"), "gzip") == 0)
    return response;
  if (auto packed = gzipped(response.body); !packed.empty()) {
    response.body = std::move(packed);
    response.headers["Content-Encoding"] = "gzip";
  }
  return response;
}

}  // namespace sterild::gateway
