#include "daemon/reports/fetch.hpp"

#include "daemon/reports/period_report.hpp"
#include "daemon/reports/report.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::reports {
namespace {

namespace methods = protocol::methods;

// What is not a date is passed on, for the daemon to refuse.
std::optional<std::string> utc_bound(const std::optional<std::string>& date, bool is_end) try {
  if (!date) return std::nullopt;
  const auto moment = is_end ? parse_end(*date) - 1s : parse_start(*date);
  return format_utc(std::clamp(moment, WallTime{}, parse_utc("2261-12-31T23:59:59Z")));
} catch (const std::invalid_argument& /*wrong*/) {
  return date;
}

// None from a daemon that is too old to have the method.
template <typename Result>
std::optional<Result> if_served(client::Client& client, protocol::Method<protocol::NoParameters, Result> method) try {
  return client.call(method).typed();
} catch (const Refused& refused) {
  const int number = refused.code().number;
  if (number != refusals::method_not_found.number && number != refusals::not_allowed.number) throw;
  return std::nullopt;
}

Subject subject_of(client::Client& client, std::optional<Language> language) {
  const auto info = info_of(client);
  if (!language && info.language && info.language->is_known())
    language = json::read<Language>(json::write(info.language));
  return {info,
          client.call(methods::status).simulated,
          client.call(methods::lamp).typed(),
          last_event(client, protocol::selftest_event),
          Phrases{language.value_or(Language::en)},
          if_served(client, methods::dose)};
}

class DaemonSource final : public RecordSource {
 public:
  explicit DaemonSource(client::Client& client) : client_{client} {}

  protocol::Page<protocol::CycleRecord> page(const protocol::HistoryRequest& request) override {
    return client_.call(methods::history, request).typed();
  }
  protocol::Page<protocol::EventRecord> page(const protocol::EventsRequest& request) override {
    return client_.call(methods::events, request).typed();
  }

 private:
  client::Client& client_;
};

// A daemon that is too old to know which cycle an event concerns has none to give.
std::vector<protocol::EventRecord> events_of_cycle(client::Client& client, std::int64_t id) try {
  std::vector<protocol::EventRecord> events;
  each_record(client, methods::events, {{}, {}, id}, everything, [&](const auto& event) { events.push_back(event); });
  std::ranges::reverse(events);
  return events;
} catch (const Refused& refused) {
  if (refused.code().number != refusals::invalid_params.number) throw;
  return {};
}

}  // namespace

protocol::Info info_of(client::Client& client) { return if_served(client, methods::info).value_or(protocol::Info{}); }

std::optional<protocol::EventRecord> last_event(client::Client& client, std::string_view kind) try {
  const auto page = client.call(methods::events, {{.limit = 1}, std::string{kind}});
  return page.records.empty() ? std::nullopt : std::optional{page.records.front()};
} catch (const Refused& refused) {
  if (refused.code().number != refusals::invalid_params.number) throw;
  return std::nullopt;
}

protocol::PageRequest in_utc(protocol::PageRequest request) {
  request.since = utc_bound(request.since, false);
  request.until = utc_bound(request.until, true);
  return request;
}

std::string report_on_cycle(client::Client& client, std::int64_t id, std::optional<Language> language) {
  const auto cabinet = subject_of(client, language);
  CycleFile file{client.call(methods::cycle, {id}).typed(), events_of_cycle(client, id)};
  if (file.detail.record.settings) file.settings = client.call(methods::settings, {id}).typed();
  return cycle_report(file, cabinet);
}

std::string report_on_commissioning(client::Client& client, std::optional<Language> language) {
  auto cabinet = subject_of(client, language);
  if (!cabinet.dose) cabinet.dose = client.call(methods::dose).typed();  // for the daemon's own refusal
  return commissioning_report(cabinet);
}

// The checkpoint is taken after the records have been chosen, so that it covers them all.
void report_on_period(client::Client& client, const protocol::PageRequest& period, std::optional<Language> language,
                      const std::function<void(const std::string&)>& write) {
  DaemonSource source{client};
  Period chosen{source, in_utc(period), period};
  auto cabinet = subject_of(client, language);
  cabinet.checkpoint = if_served(client, methods::checkpoint).value_or(protocol::LatestCheckpoint{}).checkpoint;
  chosen.events.with_cycles = cabinet.checkpoint.has_value();  // an older daemon knows neither
  for (PeriodReport report{chosen, cabinet}; !report.is_done();) write(report.next(source));
}

}  // namespace sterild::reports
