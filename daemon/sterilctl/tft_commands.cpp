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

struct TftArguments {
  std::string directory;
  std::vector<std::string> words;
  std::optional<std::string> layout;
  std::optional<std::string> port;
  std::optional<std::int64_t> baud;
};

// What the commands print under --json.
struct WrittenKit {
  std::string directory;
  std::vector<std::string> files;
  void each_field(json::Fields& field) {
    field("directory", directory);
    field("files", files);
  }
};
struct Module {
  std::string port;
  std::optional<std::int64_t> baud;
  std::optional<std::string> version;
  void each_field(json::Fields& field) {
    field("port", port);
    field.if_set("baud", baud);
    field.if_set("version", version);
  }
};
struct Exchange {
  std::string sent;
  std::string received;
  std::vector<std::string> meaning;
  void each_field(json::Fields& field) {
    field("sent", sent);
    field("received", received);
    field("meaning", meaning);
  }
};

std::string port_in(const TftArguments& arguments) { return arguments.port.value_or("/dev/serial0"); }

unsigned baud_in(const TftArguments& arguments) {
  const auto& rates = settings::tft_baud_rates;
  const auto baud = arguments.baud.value_or(rates.front());
  if (std::ranges::count(rates, baud) == 0)
    throw Failure{Exit::usage, fmt::format("--baud is one of: {}", fmt::join(rates, ", "))};
  return static_cast<unsigned>(baud);
}

lt7688::Flash flash_in(const TftArguments& arguments) {
  const auto loaded = settings::load_touch_layout(arguments.layout);
  for (const auto& error : loaded.errors) std::cerr << error << '\n';
  if (!loaded.errors.empty()) throw Failure{Exit::refused, "the layout has errors"};
  return touch::flash_for(loaded.layout);
}

std::string in_hex(const lt7688::Bytes& bytes) {
  return fmt::format("{:02X}", fmt::join(std::vector<unsigned char>{bytes.begin(), bytes.end()}, " "));
}

void kit(Session& session, const TftArguments& arguments) {
  const WrittenKit kit{arguments.directory, write_kit(flash_in(arguments), arguments.directory)};
  session.print(
      kit, fmt::format(
               "wrote {} pictures, usercmd.ini and items.csv to {}\nBack up the module's flash before you load them.",
               kit.files.size() - 2, printable(kit.directory)));
}

// Each rate is tried twice, since bytes that the module heard at the previous rate may spoil the first frame.
void probe(Session& session, const TftArguments& arguments) {
  const auto port = port_in(arguments);
  for (const auto baud : settings::tft_baud_rates) {
    const auto answers = [&] { return converse(port, baud, {Op::power, 1}, 400ms).verdict.has_value(); };
    if (bool heard = answers(); !heard && !answers()) continue;

    std::this_thread::sleep_for(lt7688::Timing{}.gap);
    const auto conversation = converse(port, baud, {Op::version}, 2s);
    const auto version =
        conversation.verdict ? explain(conversation.events.back()) : "no answer to the version command";
    return session.print(Module{port, baud, version}, fmt::format("A module answers at {} baud: {}", baud, version));
  }
  throw Failure{Exit::unreachable, fmt::format("nothing answers on {} at any rate; check the module's power, that TX "
                                               "goes to RX, and that no console uses the port",
                                               port)};
}

void send(Session& session, const TftArguments& arguments) {
  const auto command = parse_tft_command(arguments.words);
  const auto conversation = converse(port_in(arguments), baud_in(arguments), command, 2s);
  Exchange exchange{in_hex(encode(command)), in_hex(conversation.received)};
  for (const auto& event : conversation.events) exchange.meaning.push_back(explain(event));
  session.print(exchange, fmt::format("sent      {}\nreceived  {}\n{}", exchange.sent, exchange.received,
                                      joined_lines(exchange.meaning)));
  if (!conversation.verdict)
    throw Failure{Exit::unreachable,
                  "no answer; find the baud rate with `sterilctl tft probe`, which also switches the module on"};
  if (conversation.verdict != lt7688::Code::done) throw Failure{Exit::refused, "the module refused it"};
}

void simulate(Session& session, const TftArguments& arguments) {
  AsioLoop loop;
  const PtyTft module{loop, flash_in(arguments), baud_in(arguments)};
  session.print(Module{module.port()}, printable(module.port()));
  loop.run();
}

}  // namespace

void add_tft_commands(Command& root, Session& session) {
  auto& arguments = session.arguments<TftArguments>();
  auto& tft = root.subcommand("tft", "Set up the touch TFT; these need no daemon");
  const std::string_view layout_help = "In place of the built-in layout";
  const std::string_view port_help = "/dev/serial0 if not given";
  const std::string_view baud_help = "115200 if not given";

  tft.subcommand("kit", "Write the pictures and items for the vendor's flash tool")
      .path("DIR", arguments.directory, "A new or empty directory")
      .path("--layout", arguments.layout, layout_help)
      .runs([&] { kit(session, arguments); });
  tft.subcommand("probe", "Find the module's baud rate and version")
      .path("--port", arguments.port, port_help)
      .runs([&] { probe(session, arguments); });
  tft.subcommand("send", "Send one command and explain the reply")
      .texts("WORDS", arguments.words, "A command's name or code, and its values in decimal, as in: text 6 hello")
      .path("--port", arguments.port, port_help)
      .integer("--baud", arguments.baud, baud_help)
      .runs([&] { send(session, arguments); });
  tft.subcommand("simulate", "Run a model of the module, and print the port to try these on")
      .path("--layout", arguments.layout, layout_help)
      .integer("--baud", arguments.baud, baud_help)
      .runs([&] { simulate(session, arguments); });
}

}  // namespace sterild::cli
