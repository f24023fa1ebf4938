#include "daemon/control/display_methods.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/control/bitmap_json.hpp"
#include "daemon/control/status_json.hpp"
#include "daemon/screens/own_frames.hpp"
#include "daemon/settings/suggest.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

using Pages = std::vector<displays::Frame>;

std::size_t lcd_named(const std::string& name, const settings::Settings& settings) {
  std::vector<std::string_view> names;
  for (const auto& display : settings.displays) names.emplace_back(display.name);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw Refused{refusals::no_such_part,
                  fmt::format("there is no display {}; {}", text::quote(name), suggest(name, names))};
  return static_cast<std::size_t>(found - names.begin());
}

Pages text_pages(const rpc::Call& call, std::optional<Size> cells) {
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
  return {screens::text_frame(frame, cells)};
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
  const auto add = [&](const std::string& method, std::string_view parameter,
                       Pages (*make)(const rpc::Call&, std::optional<Size>)) {
    dispatcher.add(method, {"name", parameter}, [&appliance, &settings, make](const rpc::Call& call) {
      const auto lcd = lcd_named(call.required_text("name"), settings);
      appliance.screens().put(lcd, make(call, character_cells(settings.displays[lcd].lcd)));
      call.succeed(status_json(appliance.cabinet().status()));
    });
  };
  add("display.text", "lines", text_pages);
  add("display.image", "rows", image_pages);
  add("display.test", "page", test_pages);

  dispatcher.add("display.release", {"name"}, [&](const rpc::Call& call) {
    appliance.screens().release(lcd_named(call.required_text("name"), settings));
    call.succeed(status_json(appliance.cabinet().status()));
  });
}

}  // namespace sterild
