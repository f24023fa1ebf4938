#include "daemon/protocol/bitmap_json.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/panel/live.hpp"
#include "daemon/sterilctl/panel/view.hpp"
#include "daemon/sterilctl/pictures/dither.hpp"
#include "daemon/sterilctl/pictures/encode.hpp"
#include "daemon/sterilctl/pictures/read_image.hpp"
#include "daemon/sterilctl/pictures/screenshot.hpp"
#include "daemon/sterilctl/terminal.hpp"
#include "daemon/values/duration.hpp"
#include "displays/bus/pages.hpp"
#include "displays/text/canvas.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

void panel(Session& session, const Json& params) {
  if (session.json || params.contains("once") || !terminal_size())
    return session.print(session.client().call("panel"), still_panel);
  const auto time =
      params.contains("for") ? std::optional{parse_duration(params["for"].get<std::string>())} : std::nullopt;
  run_live_panel(session.client(), time);
}

void screenshot(Session& session, const Json& params) {
  const auto file = params["file"].get<std::string>();
  const auto picture = draw_cabinet(session.client().call("panel", {{"pictures", true}}));
  hal::write_file(file, to_png(picture));
  session.print({{"file", file}, {"width", picture.size().width}, {"height", picture.size().height}},
                [&](const Json& /*result*/) { return "wrote " + printable(file); });
}

void put_image(Session& session, const Json& params) {
  auto bitmap = dither(read_image(params["file"]), displays::graphic_size);
  if (params.contains("invert")) text::invert(bitmap, {{0, 0}, bitmap.size()});
  session.command("display.image", {{"name", params["name"]}, {"rows", bitmap_json(bitmap)}});
}

}  // namespace

void add_display_commands(const Command& root, Session& session) {
  root.subcommand("panel", "A live front panel in the terminal")
      .flag("--once", "Print it once, as happens without a terminal")
      .duration("--for", "Close it after this long")
      .runs([&](const Json& params) { panel(session, params); });
  root.subcommand("screenshot", "Save the front panel as a PNG").path("FILE", "").runs([&](const Json& params) {
    screenshot(session, params);
  });

  const auto display = root.group("display", "Put your own text or picture on a display, until a cycle or a fault");
  const std::string name_help = "The display's name in the settings";
  display.subcommand("text", "Show lines of text")
      .required("NAME", name_help)
      .texts("LINES", "One argument a line; put -- before them if one begins with a dash")
      .runs([&](const Json& params) { session.command("display.text", params); });
  display.subcommand("image", "Show a PNG or PBM file, scaled and dithered unless it is 128x64 black and white")
      .required("NAME", name_help)
      .path("FILE", "")
      .flag("--invert", "Make white, not black, a dot that is on; for glass whose dots light up")
      .runs([&](const Json& params) { put_image(session, params); });
  display.subcommand("test", "Show a wiring pattern and, on a character display, its ROM page by page")
      .required("NAME", name_help)
      .integer("--page", "Stay on this page, counting from 1")
      .runs([&](const Json& params) { session.command("display.test", params); });
  display.subcommand("release", "Show the status again").required("NAME", name_help).runs([&](const Json& params) {
    session.command("display.release", params);
  });
}

}  // namespace sterild::cli
