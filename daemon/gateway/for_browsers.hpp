#pragma once

#include "daemon/gateway/exchange.hpp"
#include "daemon/language/phrases.hpp"

// What is done to an answer for the sake of browsers.
namespace sterild::gateway {

// The first of the browser's languages that we speak, or else English.
[[nodiscard]] Phrases phrases_for(const HttpRequest& request);

// A page of a few sentences that needs no other file. `action` is markup.
[[nodiscard]] HttpResponse notice_page(HttpStatus status, const Phrases& say, const std::string& heading,
                                       const std::string& sentence, const std::string& action);
// A link to the page itself, as markup.
[[nodiscard]] std::string link_home(const Phrases& say);

// A refusal becomes a page, if the request asks for one, and a long body is compressed, if the request allows that.
[[nodiscard]] HttpResponse fitted_to(const HttpRequest& request, HttpResponse response);

}  // namespace sterild::gateway
