#include <iostream>

#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "daemon/sterilctl/panel/live.hpp"
#include "daemon/sterilctl/panel/view.hpp"
#include "daemon/sterilctl/pictures/images.hpp"
#include "daemon/sterilctl/pictures/screenshot.hpp"
#include "daemon/sterilctl/terminal.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/bus/pages.hpp"
#include "displays/text/canvas.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct DisplayArguments {
  bool once = false;
  std::optional<Duration> time;
  std::string name;
  std::string file;
  std::vector<std::string> lines;
  bool invert = false;
  std::optional<std::int64_t> page;
};

struct Screenshot {
  std::string file;
  std::int64_t width = 0;
  std::int64_t height = 0;
  void each_field(json::Fields& field) {
    field("file", file);
    field("width", width);
    field("height", height);
  }
};

void panel(Session& session, const DisplayArguments& arguments) {
  if (session.json || arguments.once || !terminal_size()) return session.show(methods::panel, still_panel);
  run_live_panel(session.client(), arguments.time);
}

void screenshot(Session& session, const std::string& file) {
  const auto picture = draw_cabinet(session.client().call(methods::panel, {.pictures = true}));
  refuse_a_daemons_own_file(file);
  hal::write_file(file, to_png(picture));
  session.print(Screenshot{file, picture.size().width, picture.size().height}, "wrote " + printable(file));
}

void put_image(Session& session, const DisplayArguments& arguments) {
  const auto image = read_image(arguments.file);
  auto size = displays::graphic_size;  // a name that is not a graphic display's is for the daemon to refuse
  for (const auto panel = session.client().call(methods::panel); const auto& display : panel.displays) {
    if (text::same(display.name, arguments.name) && display.rows) size = display.rows->size();
  }
  auto bitmap = dither(image, size);
  if (arguments.invert) text::invert(bitmap, {{0, 0}, bitmap.size()});
  session.command(methods::display_image, {arguments.name, bitmap});

  const bool is_on = bitmap.at({0, 0});
  if (bitmap == Bitmap::from(size, [&](Point /*dot*/) { return is_on; })) {
    std::cerr << "sterilctl: warning: " << printable(arguments.file) << " comes out blank, with every dot "
              << (is_on ? "on" : "off") << "; give it more contrast, or thicker lines\n";
  }
}

}  // namespace

void add_display_commands(Command& root, Session& session) {
  auto& arguments = session.arguments<DisplayArguments>();
  root.subcommand("panel", "A live front panel in the terminal")
      .flag("--once", arguments.once, "Print it once, as happens without a terminal")
      .duration("--for", arguments.time, "Close it after this long")
      .runs([&] { panel(session, arguments); });
  root.subcommand("screenshot", "Save the front panel as a PNG").path("FILE", arguments.file, "").runs([&] {
    screenshot(session, arguments.file);
  });

  auto& display = root.subcommand("display", "Put your own text or picture on a display, until a cycle or a fault");
  const std::string_view name_help = "The display's name in the settings";
  display.subcommand("text", "Show lines of text")
      .text("NAME", arguments.name, name_help)
      .texts("LINES", arguments.lines, "One argument a line; put -- before them if one begins with a dash")
      .runs([&] {
        session.command(methods::display_text, {arguments.name, arguments.lines});
      });
  display
      .subcommand("image",
                  "Show a PNG or PBM file, scaled and dithered unless it is black and white, and of the display's size")
      .text("NAME", arguments.name, name_help)
      .path("FILE", arguments.file, "")
      .flag("--invert", arguments.invert, "Make white, not black, a dot that is on; for glass whose dots light up")
      .runs([&] { put_image(session, arguments); });
  display.subcommand("test", "Show a wiring pattern and, on a character display, its ROM page by page")
      .text("NAME", arguments.name, name_help)
      .integer("--page", arguments.page, "Stay on this page, counting from 1")
      .runs([&] {
        session.command(methods::display_test, {arguments.name, arguments.page});
      });
  display.subcommand("release", "Show the status again").text("NAME", arguments.name, name_help).runs([&] {
    session.command(methods::display_release, {arguments.name});
  });
}

}  // namespace sterild::cli
