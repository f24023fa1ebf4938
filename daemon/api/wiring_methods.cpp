#include <fmt/core.h>

#include "daemon/api/methods.hpp"
#include "daemon/api/public_status.hpp"
#include "daemon/settings/lines.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

protocol::Wiring live_wiring(const settings::Settings& settings, const hal::LevelTap& levels) {
  auto wiring = public_wiring(settings);
  wiring.live = true;
  for (auto& line : wiring.lines) {
    const auto seen = levels.seen({static_cast<unsigned>(line.gpio)});
    line.level = seen.level;
    line.changes = seen.changes;
  }
  return wiring;
}

// The test belongs to the caller's connection, so it ends when the caller goes.
void hold_for_test(Cabinet& cabinet, const rpc::UntypedCall& call) {
  if (const auto refused = cabinet.hold_for_test(call.peer())) throw Refused{*refused};
}

}  // namespace

void add_wiring_methods(rpc::Dispatcher& dispatcher, const hal::LevelTap& levels, Appliance& appliance,
                        records::Recorder& recorder, records::StateKeeper& keeper, const settings::Settings& settings) {
  namespace methods = protocol::methods;
  using WiringCall = rpc::Call<protocol::Wiring>;
  auto& cabinet = appliance.cabinet();

  // The safety thread reads its inputs afresh first, since an edge may have been lost.
  const auto answer_with_wiring = [&](protocol::NoParameters /*none*/, const WiringCall& call) {
    cabinet.send(cycle::Query{}, [&, call](const Cabinet::Answer& answer) {
      const auto* refused = std::get_if<Refused>(&answer);
      refused != nullptr ? call.fail(*refused) : call.succeed(live_wiring(settings, levels));
    });
  };
  dispatcher.add(methods::pins, answer_with_wiring);
  dispatcher.add(methods::selftest_hold, [&, answer_with_wiring](protocol::NoParameters none, const WiringCall& call) {
    hold_for_test(cabinet, call);
    answer_with_wiring(none, call);
  });

  dispatcher.add(methods::selftest_output, [&](const protocol::OutputTest& test, const StatusCall& call) {
    hold_for_test(cabinet, call);
    if (!appliance.try_output(test.key))
      throw Refused{refusals::no_such_part,
                    fmt::format("{} is neither the buzzer nor an output; see `sterilctl pins`", text::quote(test.key))};
    call.succeed(public_status(cabinet.status()));
  });

  dispatcher.add(methods::selftest_end, [&](const protocol::SelfTestResult& result, const StatusCall& call) {
    constexpr auto longest = protocol::SelfTestResult::longest_summary;
    if (!text::is_printable(result.summary) || text::decode(result.summary)->size() > longest)
      throw rpc::bad_parameter("summary", fmt::format("must be one line of {} characters at most", longest));
    hold_for_test(cabinet, call);
    cabinet.end_test();
    keeper.note_selftest(result.verdict);
    recorder.save_event(protocol::selftest_event, fmt::format("{}: {}", name_of(result.verdict), result.summary),
                        call.actor());
    call.succeed(public_status(cabinet.status()));
  });
}

}  // namespace sterild
