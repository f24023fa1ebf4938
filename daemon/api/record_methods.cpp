#include <fmt/core.h>

#include "daemon/api/filters.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/api/metrics.hpp"

namespace sterild {
namespace {

using records::Database;
using records::Recorder;

// Answers the call with what `query` returns.
template <typename Result, typename Query>
void look_up(Recorder& recorder, const rpc::Call<Result>& call, const Query& query) {
  recorder.ask(
      query, [call](const Result& result) { call.succeed(result); },
      [call](const Refused& refused) { call.fail(refused); });
}

}  // namespace

Refused no_such_cycle(std::int64_t id) {
  return {refusals::no_such_cycle, fmt::format("no cycle {} has ended; see `history`", id)};
}

protocol::Lamp wear_of(const records::Usage& usage, const settings::Lamp& rated,
                       const std::vector<protocol::DeclinePoint>& decline) {
  const auto age = usage.lamp_age();
  protocol::Lamp lamp{.hours = age ? std::optional{in_hours(*age)} : std::nullopt,
                      .rated_hours = in_hours(rated.rated_life),
                      .starts = usage.lamp_starts,
                      .rated_starts = rated.rated_starts,
                      .relay_operations = usage.relay_operations,
                      .rated_relay_operations = rated.rated_operations,
                      .fitted_at = usage.lamp_fitted_at,
                      .decline = decline};
  for (const auto& [code, message] : wear_warnings(usage, rated)) {
    if (message) lamp.warnings.push_back({code, *message});
  }
  return lamp;
}

void add_record_methods(rpc::Dispatcher& dispatcher, Recorder& recorder, records::StateKeeper& keeper, Cabinet& cabinet,
                        const settings::Settings& settings) {
  namespace methods = protocol::methods;
  dispatcher.add(methods::history, [&](const protocol::HistoryRequest& request, const auto& call) {
    look_up(recorder, call, [request, filter = filter_for(request)](Database& database) {
      auto page = cycles_page(database, filter);
      for (auto& cycle : page.records) cycle.has_figures = request.figures;
      return page;
    });
  });
  dispatcher.add(methods::events, [&](const protocol::EventsRequest& request, const auto& call) {
    look_up(recorder, call,
            [filter = filter_for(request)](Database& database) { return events_page(database, filter); });
  });
  dispatcher.add(methods::cycle, [&](protocol::CycleRequest request, const rpc::Call<protocol::CycleDetail>& call) {
    if (!request.id) throw rpc::bad_parameter("id", "is missing");
    const auto id = *request.id;
    recorder.ask([id, request](Database& database) { return cycle_detail(database, id, request.under_way); },
                 [call, id](const std::optional<protocol::CycleDetail>& cycle) {
                   cycle ? call.succeed(*cycle) : call.fail(no_such_cycle(id));
                 },
                 [call](const Refused& refused) { call.fail(refused); });
  });

  // Only the decline comes from the history, so the rest is answered even when the history can't be read.
  const auto answer_with_lamp = [&](protocol::NoParameters /*none*/, const rpc::Call<protocol::Lamp>& call) {
    const auto answer = [&keeper, &settings, call](const std::vector<protocol::DeclinePoint>& decline) {
      call.succeed(wear_of(keeper.usage(), settings.lamp, decline));
    };
    recorder.ask(&records::lamp_decline, answer, [answer](const Refused& /*refused*/) { answer({}); });
  };
  dispatcher.add(methods::lamp, answer_with_lamp);
  dispatcher.add(methods::lamp_replace, [&, answer_with_lamp](const protocol::Replacement& part, const auto& call) {
    if (cabinet.status().under_way())
      throw Refused{refusals::busy, "a cycle is under way; wait for it, or stop it first"};
    if (part.relay && part.hours) throw rpc::bad_parameter("hours", "is a lamp's age, and can't go with a relay");
    recorder.note_replacement(part.relay, call.actor());
    part.relay ? keeper.replace_relay() : keeper.replace_lamp(1h * part.hours.value_or(0));
    answer_with_lamp({}, call);
  });

  dispatcher.add(methods::metrics, [&](protocol::NoParameters /*none*/, const rpc::Call<protocol::Metrics>& call) {
    call.succeed({prometheus_text(cabinet.status(), recorder, keeper.usage(), settings, cabinet.assessment())});
  });
}

}  // namespace sterild
