// A libFuzzer target for each parser of ours. STERILD_FUZZ names the one to run. A parser may refuse its input in its
// documented way; any other exception, a sanitizer's report or a broken expectation is a finding.

#include <cmath>
#include <iterator>
#include <sstream>

#include "daemon/analysis/colonies.hpp"
#include "daemon/analysis/response.hpp"
#include "daemon/analysis/timings.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/doctor/boot_effects.hpp"
#include "daemon/doctor/overlays.hpp"
#include "daemon/dose/commissioning.hpp"
#include "daemon/gateway/gate.hpp"
#include "daemon/gateway/passing_on.hpp"
#include "daemon/proof/checkpoint.hpp"
#include "daemon/records/chain.hpp"
#include "daemon/settings/document.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/pictures/images.hpp"
#include "daemon/sterilctl/tft/direct.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "displays/text/unicode.hpp"
#include "tests/support/json.hpp"
#include "tests/support/recording_peer.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"

namespace sterild::fuzz {
namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw std::logic_error{what};
}

template <typename Parse>
void may_refuse(Parse parse) {
  try {
    parse();
  } catch (const std::invalid_argument& refusal) {
    expect(text::is_printable(refusal.what()), "a message is safe to print");
  } catch (const cli::Failure& refusal) {
    expect(text::is_printable(refusal.what()), "a message is safe to print");
  }
}

void settings_file(const std::string& input) {
  if (input.find("layout") != std::string::npos) return;  // which would open any file that the input names
  const auto loaded = settings::load_text(input, "s");
  expect(loaded.settings.has_value() == loaded.errors.empty(), "there are settings or errors");
  expect(std::ranges::all_of(loaded.errors, text::is_printable), "errors are safe to print");
  if (!loaded.settings) return;
  for (const auto& program : loaded.settings->programs)
    expect(program.dose || (program.duration >= 1s && program.duration <= loaded.settings->rules.max_on),
           "programs fit");
}

void layout_file(const std::string& input) {
  settings::Findings findings;
  settings::read_document(input, findings, settings::read_touch_layout);
}

void values(const std::string& input) {
  may_refuse([&] {
    const auto time = parse_duration(input);
    expect(parse_duration(format_duration(time)) == time, "a duration is written as it is read");
  });
  may_refuse([&] { expect(std::isfinite(parse_dose(input).mj_per_cm2), "a dose is finite"); });
  may_refuse([&] { expect(std::isfinite(parse_irradiance(input).mw_per_cm2), "an irradiance is finite"); });
  may_refuse([&] { expect(parse_period(input) > 0s, "a period is not empty"); });
  may_refuse([&] { expect(parse_pitch(input) > 0s, "a pitch has a period"); });
  for (const auto parse : {parse_millivolts, parse_milliwatts, parse_centimetres, parse_uncertainty_percent})
    may_refuse([&] { expect(std::isfinite(parse(input)), "a quantity is finite"); });
  may_refuse([&] {
    protocol::PlaceReading reading;
    dose::parse_meter_reading(input, reading);
  });
  may_refuse([&] { expect(parse_start(input) < parse_end(input), "a period has a length"); });
  expect(from_hexadecimal(to_hexadecimal(input)) == input, "bytes come back from hexadecimal");
  expect(text::is_printable(text::escaped(input)), "escaped text is safe to print");
  if (const auto letters = text::decode(input)) static_cast<void>(lt7688::to_gb2312(*letters));
}

void socket_line(const std::string& input) {
  static test::Scenario cabinet;
  static const auto dispatcher = [] {
    rpc::Dispatcher methods;
    add_cycle_methods(methods, cabinet.cabinet(), cabinet.loop, cabinet.settings);
    add_display_methods(methods, cabinet.appliance, cabinet.settings);
    return methods;
  }();
  const auto peer = std::make_shared<test::RecordingPeer>();
  bool done = false;
  dispatcher.handle(input, peer, [&] { done = true; });
  cabinet.after(0s).send(cycle::Stop{});
  cabinet.log.lines.clear();
  expect(done, "each line is dealt with");
  for (const auto& line : peer->lines) {
    expect(line.find('\n') == std::string::npos && Json::accept(line), "an answer is one line of JSON");
    expect(line.find(R"("code":-32603)") == std::string::npos, "input causes no internal error");
  }
}

void tft_bytes(const std::string& input) {
  lt7688::Parser whole;
  lt7688::Parser piecemeal;
  std::vector<lt7688::Event> events;
  for (const char byte : input) std::ranges::copy(piecemeal.feed({&byte, 1}), std::back_inserter(events));
  expect(events == whole.feed(input), "it does not matter how bytes are split");
  lt7688::Model{{}, 115200}.receive(input, Instant{1h});

  std::istringstream words{input};
  may_refuse([&] {
    const std::vector<std::string> command{std::istream_iterator<std::string>{words}, {}};
    if (!command.empty()) static_cast<void>(lt7688::encode(cli::parse_tft_command(command)));
  });
}

void csv_file(const std::string& input) {
  may_refuse([&] {
    for (const double seconds : analysis::read_timings(input, 10min).seconds)
      expect(seconds >= 60 && seconds <= 6000, "times are near");
  });
  may_refuse([&] {
    const auto result = analysis::colony_statistics(input, {.counting_limit = 300});
    expect(std::isfinite(result.log_reduction) && std::isfinite(result.reduction_percent) &&
               std::isfinite(result.low.value_or(0)),
           "the figures are finite");
    expect(result.sources.used_columns.size() >= 2 && text::is_printable(result.sources.read_as),
           "the sources are named");
  });
  may_refuse([&] {
    const auto result = analysis::response_of(analysis::read_study(input, {.dose = "1", .count = "2"}));
    for (const auto& group : result.groups)
      expect(!(group.linear.d90 > group.doses.back().dose * 1.001), "no D90 is extrapolated");
    expect(!analysis::response_table(result).empty(), "it can be drawn");
  });
}

void image_file(const std::string& input) {
  may_refuse([&] {
    const auto image = cli::decode_image(input);
    expect(image.pixels.size() == image.size.area(), "an image has all its pixels");
  });
}

void state_file(const std::string& input) {
  may_refuse([&] {
    const auto state = records::parse_safety_state(input);
    expect(records::parse_safety_state(records::to_text(state)) == state, "a state that was read can be written again");
  });
}

// Cookies and host names come from anyone on the network, and addresses from the gateway's settings.
void web_text(const std::string& input) {
  for (const auto& value : gateway::gateway_cookies_in(input))
    expect(value.find(';') == std::string::npos && input.find(value) != std::string::npos,
           "a cookie is part of its header");
  const auto host = gateway::without_port(input);
  expect(!gateway::is_local_name(host, "pi") || (host.starts_with("pi") && host.find('.') == host.find(".local")),
         "no name in another domain is ours");
  may_refuse([&] {
    const auto url = gateway::parse_url(input);
    expect(gateway::parse_url(url.text()).text() == url.text(), "an address is written as it is read");
    expect(url.text().find_first_of("\r\n") == std::string::npos, "an address adds no header");
  });
  may_refuse([&] { expect(gateway::parse_host(input).find_first_of("/@ ") == std::string::npos, "a host is bare"); });
  may_refuse([&] {
    const auto address = gateway::parse_address(input);
    expect(gateway::parse_address(address.text()).text() == address.text(), "an address is written as it is read");
  });
}

// A command's way from MQTT or HTTP to the daemon, and a line's way back.
void passed_on(const std::string& input) {
  may_refuse([&] { static_cast<void>(protocol::parse_incoming(input)); });
  std::string line;
  json::Value id;
  try {
    const auto parsed = protocol::parse_message(input);
    id = protocol::id_in(parsed);
    auto request = gateway::single_request_in(parsed);
    if (const auto refused = gateway::why_not_passed_on(request.method, "ask")) throw Refused{*refused};
    request.params = gateway::with_epoch(request.params, {.epoch = 7});
    line = protocol::request_line(request);
    expect(Json::parse(line)["method"] == request.method, "the daemon is asked for the method that was judged");
  } catch (const Refused& refused) {
    line = protocol::error_line(id, refused);
  }
  expect(line.find('\n') == std::string::npos && Json::accept(line), "one line of JSON goes on");
}

void proof_text(const std::string& input) {
  static_cast<void>(records::Seal::parse(input));
  may_refuse([&] {
    const auto checkpoint = proof::checkpoint_in(input);
    expect(proof::checkpoint_in(checkpoint.text()) == checkpoint, "a checkpoint is written as it is read");
  });
}

void config_txt(const std::string& input) {
  static const test::Scratch root;
  if (input.find("..") != std::string::npos) return;  // which would name a file outside
  std::filesystem::create_directories(root.path("boot/firmware"));
  root.write("boot/firmware/config.txt", input);
  const doctor::Machine machine{.root = root.path("")};
  for (const auto& use : doctor::effects_of(machine, doctor::read_config_txt(machine)).uses)
    expect(use.pin.number < Pin::limit, "a pin is one of the header's");
}

// The file is the overlay and the board alike, so that its parts can refer to each other.
void overlay_file(const std::string& input) try {
  const auto tree = doctor::TreeNode::from_blob(input);
  for (const auto& use : doctor::pins_of_overlay(tree, {{"pin", "4", true}, {"on", ""}}, tree).uses)
    expect(use.pin.number < Pin::limit, "a pin is one of the header's");
} catch (const doctor::CannotTell& doubt) {
  expect(text::is_printable(doubt.what()), "a message is safe to print");
}

auto chosen_target() {
  const std::map<std::string, void (*)(const std::string&)> targets{
      {"settings", settings_file}, {"layout", layout_file}, {"values", values},    {"socket", socket_line},
      {"tft", tft_bytes},          {"csv", csv_file},       {"image", image_file}, {"state", state_file},
      {"web", web_text},           {"command", passed_on},  {"proof", proof_text}, {"boot", config_txt},
      {"overlay", overlay_file}};
  const char* name = ::secure_getenv("STERILD_FUZZ");
  return targets.at(name != nullptr ? name : "");
}

}  // namespace
}  // namespace sterild::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto target = sterild::fuzz::chosen_target();
  target({data, size});
  return 0;
}
