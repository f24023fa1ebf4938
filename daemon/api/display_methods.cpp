#include "daemon/api/display_methods.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/api/status_json.hpp"
#include "daemon/panel/screens/own_frames.hpp"
#include "daemon/protocol/bitmap_json.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/bus/pages.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

using Pages = std::vector<displays::Frame>;

const settings::Display& display_named(const rpc::Call& call, const settings::Settings& settings) {
  const auto name = call.required_text("name");
  std::vector<std::string_view> names;
  for (const auto& display : settings.displays) {
    if (text::same(display.name, name)) return display;
    names.emplace_back(display.name);
  }
  throw Refused{refusals::no_such_part,
                fmt::format("there is no display {}; {}", text::quote(name), suggest(name, names))};
}

displays::TextFrame lines_in(const rpc::Call& call) {
  const auto* lines = call.find("lines");
  if (lines == nullptr || !lines->is_array() || !std::ranges::all_of(*lines, &Json::is_string)) {
    throw rpc::bad_parameter("lines", "must be an array of strings");
  }
  displays::TextFrame frame;
  for (const auto& line : *lines) {
    const auto utf8 = line.get<std::string>();
    if (!text::is_printable(utf8)) throw rpc::bad_parameter("lines", text::quote(utf8) + " has a control character");
    frame.push_back(*text::decode(utf8));
  }
  return frame;
}

Pages text_pages(const rpc::Call& call, std::optional<Size> cells) {
  return {screens::text_frame(lines_in(call), cells)};
}

displays::TextFrame no_image(const rpc::Call& /*call*/) {
  throw Refused{refusals::does_not_fit,
                "that display draws only what is stored in its flash; an image needs a graphic LCD"};
}

displays::TextFrame test_lines(const rpc::Call& /*call*/) {
  return {U"heading", U"detail 0123456789", U"advice Жж Ωω 25°C"};
}

Pages image_pages(const rpc::Call& call, std::optional<Size> cells) {
  if (cells) throw Refused{refusals::does_not_fit, "that display shows characters only; an image needs a graphic one"};
  const auto* rows = call.find("rows");
  const auto bitmap = rows != nullptr ? bitmap_from(*rows) : std::nullopt;
  if (!bitmap || bitmap->size() != displays::graphic_size)
    throw rpc::bad_parameter("rows", "must be 64 strings of 128 characters, each '#' or '.'");
  return {*bitmap};
}

Pages test_pages(const rpc::Call& call, std::optional<Size> cells) {
  auto pages = screens::test_frames(cells);
  if (const auto page = call.integer("page", 1, std::ssize(pages))) return {pages[static_cast<std::size_t>(*page - 1)]};
  return pages;
}

}  // namespace

void add_display_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const settings::Settings& settings) {
  // Each method has a way for an LCD and a way for a touch screen.
  const auto add = [&](const std::string& method, std::string_view parameter, auto make_pages, auto make_lines) {
    dispatcher.add(method, {"name", parameter}, [&appliance, &settings, make_pages, make_lines](const rpc::Call& call) {
      const auto& display = display_named(call, settings);
      if (const auto* lcd = display.lcd()) {
        appliance.screens().put(settings.index_in_kind(display), make_pages(call, character_cells(*lcd)));
      } else {
        appliance.touch_screen(settings.index_in_kind(display)).put(make_lines(call));
      }
      call.succeed(status_json(appliance.cabinet().status()));
    });
  };
  add("display.text", "lines", &text_pages, &lines_in);
  add("display.image", "rows", &image_pages, &no_image);
  add("display.test", "page", &test_pages, &test_lines);

  dispatcher.add("display.release", {"name"}, [&](const rpc::Call& call) {
    const auto& display = display_named(call, settings);
    const auto index = settings.index_in_kind(display);
    display.lcd() != nullptr ? appliance.screens().release(index) : appliance.touch_screen(index).release();
    call.succeed(status_json(appliance.cabinet().status()));
  });
}

}  // namespace sterild
