#include <fmt/core.h>

#include "daemon/api/methods.hpp"
#include "daemon/api/public_status.hpp"
#include "daemon/panel/screens/own_frames.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

using Pages = std::vector<displays::Frame>;

const settings::Display& display_named(const std::string& name, const settings::Settings& settings) {
  std::vector<std::string_view> names;
  for (const auto& display : settings.displays) {
    if (text::same(display.name, name)) return display;
    names.emplace_back(display.name);
  }
  throw Refused{refusals::no_such_part,
                fmt::format("there is no display {}; {}", text::quote(name), suggest(name, names))};
}

// What a request puts on a touch screen.

displays::TextFrame lines_for(const protocol::DisplayText& request) {
  displays::TextFrame frame;
  for (const auto& line : request.lines) {
    if (!text::is_printable(line)) throw rpc::bad_parameter("lines", text::quote(line) + " has a control character");
    frame.push_back(*text::decode(line));
  }
  return frame;
}

displays::TextFrame lines_for(const protocol::DisplayImage& /*request*/) {
  throw Refused{refusals::does_not_fit,
                "that display draws only what is stored in its flash; an image needs a graphic LCD"};
}

displays::TextFrame lines_for(const protocol::DisplayTest& /*request*/) {
  return {U"heading", U"detail 0123456789", U"advice Жж Ωω 25°C"};
}

// What a request puts on an LCD.

Pages pages_for(const protocol::DisplayText& request, const displays::Lcd& lcd) {
  return {screens::text_frame(lines_for(request), lcd)};
}

Pages pages_for(const protocol::DisplayImage& request, const displays::Lcd& lcd) {
  if (character_cells(lcd))
    throw Refused{refusals::does_not_fit, "that display shows characters only; an image needs a graphic one"};
  if (const auto size = dots_of(lcd); !request.rows || request.rows->size() != size)
    throw rpc::bad_parameter(
        "rows", fmt::format("must be {} strings of {} characters, each '#' or '.'", size.height, size.width));
  return {*request.rows};
}

Pages pages_for(const protocol::DisplayTest& request, const displays::Lcd& lcd) {
  auto pages = screens::test_frames(lcd);
  if (!request.page) return pages;
  if (request.page < 1 || request.page > std::ssize(pages))
    throw rpc::bad_parameter("page", fmt::format("must be a whole number from 1 to {}", pages.size()));
  return {pages[static_cast<std::size_t>(*request.page - 1)]};
}

}  // namespace

void add_display_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const settings::Settings& settings) {
  const auto put = [&](const auto& request, const StatusCall& call) {
    const auto& display = display_named(request.name, settings);
    if (const auto* lcd = display.lcd()) {
      appliance.screens().put(settings.index_in_kind(display), pages_for(request, *lcd));
    } else {
      appliance.touch_screen(settings.index_in_kind(display)).put(lines_for(request));
    }
    call.succeed(public_status(appliance.cabinet().status()));
  };
  dispatcher.add(protocol::methods::display_text, put);
  dispatcher.add(protocol::methods::display_image, put);
  dispatcher.add(protocol::methods::display_test, put);

  dispatcher.add(protocol::methods::display_release, [&](const protocol::DisplayName& request, const StatusCall& call) {
    const auto& display = display_named(request.name, settings);
    const auto index = settings.index_in_kind(display);
    display.lcd() != nullptr ? appliance.screens().release(index) : appliance.touch_screen(index).release();
    call.succeed(public_status(appliance.cabinet().status()));
  });
}

}  // namespace sterild
