#include "daemon/api/record_methods.hpp"

#include <fmt/core.h>

#include "daemon/api/metrics.hpp"
#include "daemon/protocol/words.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/values/dates.hpp"

namespace sterild {
namespace {

using records::Database;
using records::Recorder;

constexpr std::int64_t highest_id = std::int64_t{1} << 53U;

Json filter_in(const rpc::Call& call) {
  const auto milliseconds = [](std::optional<WallTime> time) {
    return time ? Json(time->time_since_epoch() / 1ms) : Json();
  };
  std::vector<std::string_view> outcomes(cycle::all_outcomes.size());
  std::ranges::transform(cycle::all_outcomes, outcomes.begin(), [](auto outcome) { return name_of(outcome); });
  return {
      {"limit", call.integer("limit", 1, 1000).value_or(50)},
      {"before", or_null(call.integer("before", 1, highest_id))},
      {"since", milliseconds(call.parsed("since", parse_start))},
      {"until", milliseconds(call.parsed("until", parse_end))},
      {"outcome", call.find("outcome") != nullptr ? Json(outcomes[call.choice("outcome", outcomes)]) : Json()},
  };
}

void look_up(Recorder& recorder, const rpc::Call& call, std::function<Json(Database&)> query,
             std::function<void(const Json&)> on_result = {}) {
  if (!on_result) on_result = [call](const Json& result) { call.succeed(result); };
  recorder.ask(std::move(query), std::move(on_result), [call](const Refused& refused) { call.fail(refused); });
}

Json lamp_json(const records::Usage& usage, const settings::Lamp& rated, const Json& decline) {
  const auto hours = [](Duration time) { return std::chrono::duration<double, std::ratio<3600>>{time}.count(); };
  auto warnings = Json::array();
  for (const auto& [code, message] : wear_warnings(usage, rated)) {
    if (message) warnings.push_back({{"code", code}, {"message", *message}});
  }
  return {{"hours", hours(usage.lamp_age(rated))},
          {"rated_hours", hours(rated.rated_life)},
          {"starts", usage.lamp_starts},
          {"rated_starts", or_null(rated.rated_starts)},
          {"relay_operations", usage.relay_operations},
          {"rated_relay_operations", rated.rated_operations},
          {"fitted_at", usage.lamp_fitted_at ? Json(format_utc(*usage.lamp_fitted_at)) : Json()},
          {"warnings", warnings},
          {"decline", decline}};
}

}  // namespace

void add_record_methods(rpc::Dispatcher& dispatcher, Recorder& recorder, records::StateKeeper& keeper, Cabinet& cabinet,
                        const settings::Settings& settings) {
  dispatcher.add("history", {"limit", "before", "since", "until", "outcome"}, [&](const rpc::Call& call) {
    look_up(recorder, call, [filter = filter_in(call)](Database& database) { return cycles_page(database, filter); });
  });
  dispatcher.add("events", {"limit", "before", "since", "until"}, [&](const rpc::Call& call) {
    look_up(recorder, call, [filter = filter_in(call)](Database& database) { return events_page(database, filter); });
  });
  dispatcher.add("cycle", {"id"}, [&](const rpc::Call& call) {
    const auto id = call.integer("id", 1, highest_id);
    if (!id) throw rpc::bad_parameter("id", "is missing");
    look_up(
        recorder, call, [id](Database& database) { return cycle_detail(database, *id); },
        [call, id](const Json& cycle) {
          cycle.is_null()
              ? call.fail({refusals::no_such_cycle, fmt::format("no cycle {} has ended; see `history`", *id)})
              : call.succeed(cycle);
        });
  });

  // Only the decline comes from the history, so the rest is answered even when that can't be read.
  const auto answer_with_lamp = [&](const rpc::Call& call) {
    const auto answer = [&keeper, &settings, call](const Json& decline) {
      call.succeed(lamp_json(keeper.usage(), settings.lamp, decline));
    };
    recorder.ask(records::lamp_decline, answer, [answer](const Refused& /*refused*/) { answer(Json::array()); });
  };
  dispatcher.add("lamp", {}, answer_with_lamp);
  dispatcher.add("lamp.replace", {"relay", "hours"}, [&, answer_with_lamp](const rpc::Call& call) {
    if (cabinet.status().under_way())
      throw Refused{refusals::busy, "a cycle is under way; wait for it, or stop it first"};
    const bool relay = call.flag("relay").value_or(false);
    const auto hours = call.integer("hours", 0, 1'000'000);
    if (relay && hours) throw rpc::bad_parameter("hours", "is a lamp's age, and can't go with a relay");
    recorder.note_replacement(relay, call.actor());
    relay ? keeper.replace_relay() : keeper.replace_lamp(1h * hours.value_or(0));
    answer_with_lamp(call);
  });
  dispatcher.add("metrics", {}, [&](const rpc::Call& call) {
    call.succeed({{"text", prometheus_text(cabinet.status(), recorder, keeper.usage(), settings.lamp)}});
  });
}

}  // namespace sterild
