#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>
#include <thread>

#include "daemon/loop/asio_loop.hpp"
#include "daemon/panel/touch/artwork.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/simulator/pty_tft.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/tft/direct.hpp"
#include "daemon/sterilctl/tft/kit.hpp"

namespace sterild::cli {
namespace {

using lt7688::Op;

std::string port_in(const Json& params) { return params.value("port", "/dev/serial0"); }

unsigned baud_in(const Json& params) {
  const auto& rates = settings::tft_baud_rates;
  const auto baud = params.value("baud", std::int64_t{rates.front()});
  if (std::ranges::count(rates, baud) == 0)
    throw Failure{Exit::usage, fmt::format("--baud is one of: {}", fmt::join(rates, ", "))};
  return static_cast<unsigned>(baud);
}

lt7688::Flash flash_in(const Json& params) {
  const auto loaded = settings::load_touch_layout(
      params.contains("layout") ? std::optional{params["layout"].get<std::string>()} : std::nullopt);
  for (const auto& error : loaded.errors) std::cerr << error << '\n';
  if (!loaded.errors.empty()) throw Failure{Exit::refused, "the layout has errors"};
  return touch::flash_for(loaded.layout);
}

std::string in_hex(const lt7688::Bytes& bytes) {
  return fmt::format("{:02X}", fmt::join(std::vector<unsigned char>{bytes.begin(), bytes.end()}, " "));
}

void kit(Session& session, const Json& params) {
  const auto files = write_kit(flash_in(params), params["dir"].get<std::string>());
  session.print({{"directory", params["dir"]}, {"files", files}}, [&](const Json& result) {
    return fmt::format(
        "wrote {} pictures, usercmd.ini and items.csv to {}\nBack up the module's flash before you load them.",
        files.size() - 2, printable(result["directory"]));
  });
}

// Each rate is tried twice, since what the module heard at the last one may spoil the first frame.
void probe(Session& session, const Json& params) {
  const auto port = port_in(params);
  for (const auto baud : settings::tft_baud_rates) {
    const auto answers = [&] { return converse(port, baud, {Op::power, 1}, 400ms).verdict.has_value(); };
    if (bool heard = answers(); !heard && !answers()) continue;

    std::this_thread::sleep_for(lt7688::Timing{}.gap);
    const auto conversation = converse(port, baud, {Op::version}, 2s);
    const auto version =
        conversation.verdict ? explain(conversation.events.back()) : "no answer to the version command";
    return session.print({{"port", port}, {"baud", baud}, {"version", version}}, [&](const Json& /*result*/) {
      return fmt::format("A module answers at {} baud: {}", baud, version);
    });
  }
  throw Failure{Exit::unreachable, fmt::format("nothing answers on {} at any rate; check the module's power, that TX "
                                               "goes to RX, and that no console uses the port",
                                               port)};
}

void send(Session& session, const Json& params) {
  const auto command = parse_tft_command(params["words"]);
  const auto conversation = converse(port_in(params), baud_in(params), command, 2s);
  std::vector<std::string> meanings;
  for (const auto& event : conversation.events) meanings.push_back(explain(event));
  session.print({{"sent", in_hex(encode(command))}, {"received", in_hex(conversation.received)}, {"meaning", meanings}},
                [&](const Json& result) {
                  return fmt::format("sent      {}\nreceived  {}\n{}", printable(result["sent"]),
                                     printable(result["received"]), fmt::join(meanings, "\n"));
                });
  if (!conversation.verdict)
    throw Failure{Exit::unreachable,
                  "no answer; find the baud rate with `sterilctl tft probe`, which also switches the module on"};
  if (conversation.verdict != lt7688::Code::done) throw Failure{Exit::refused, "the module refused it"};
}

void simulate(Session& session, const Json& params) {
  AsioLoop loop;
  const PtyTft module{loop, flash_in(params), baud_in(params)};
  session.print({{"port", module.port()}}, [](const Json& result) { return printable(result["port"]); });
  loop.run();
}

}  // namespace

void add_tft_commands(const Command& root, Session& session) {
  const auto tft = root.group("tft", "Set up the touch TFT; these need no daemon");
  const std::string layout_help = "In place of the built-in layout";
  const std::string port_help = "/dev/serial0 if not given";
  const std::string baud_help = "115200 if not given";

  tft.subcommand("kit", "Write the pictures and items for the vendor's flash tool")
      .path("DIR", "A new or empty directory")
      .path("--layout", layout_help)
      .runs([&](const Json& params) { kit(session, params); });
  tft.subcommand("probe", "Find the module's baud rate and version")
      .path("--port", port_help)
      .runs([&](const Json& params) { probe(session, params); });
  tft.subcommand("send", "Send one command and explain the reply")
      .texts("WORDS", "A command's name or code, and its values in decimal, as in: text 6 hello")
      .path("--port", port_help)
      .integer("--baud", baud_help)
      .runs([&](const Json& params) { send(session, params); });
  tft.subcommand("simulate", "Run a model of the module, and print the port to try these on")
      .path("--layout", layout_help)
      .integer("--baud", baud_help)
      .runs([&](const Json& params) { simulate(session, params); });
}

}  // namespace sterild::cli
