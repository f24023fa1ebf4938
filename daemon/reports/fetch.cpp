#include "daemon/reports/fetch.hpp"

#include <fmt/core.h>

#include "daemon/reports/report.hpp"

namespace sterild::reports {
namespace {

namespace methods = protocol::methods;

// A daemon of the first release has no name to give.
std::string cabinet_name(client::Client& client) try {
  return client.call(methods::info).name;
} catch (const Refused& /*no such method*/) {
  return "";
}

// A daemon from before the self-test can't look for a kind of event.
std::optional<protocol::EventRecord> last_selftest(client::Client& client) try {
  const auto page = client.call(methods::events, {{.limit = 1}, std::string{protocol::selftest_event}});
  return page.records.empty() ? std::nullopt : std::optional{page.records.front()};
} catch (const Refused& refused) {
  if (refused.code().number != refusals::invalid_params.number) throw;
  return std::nullopt;
}

Subject subject_of(client::Client& client) {
  return {cabinet_name(client), client.call(methods::status).simulated, client.call(methods::lamp),
          last_selftest(client)};
}

}  // namespace

std::string report_on_cycle(client::Client& client, std::int64_t id) {
  const auto cabinet = subject_of(client);
  return cycle_report(client.call(methods::cycle, {id}), cabinet);
}

std::string report_on_period(client::Client& client, const protocol::PageRequest& period) {
  return period_report(
      fmt::format("from {} to {}", period.since.value_or("the first"), period.until.value_or("now")),
      [&](const auto& visit) { each_record(client, methods::history, {period}, everything, visit); },
      [&](const auto& visit) { each_record(client, methods::events, {period}, everything, visit); },
      subject_of(client));
}

}  // namespace sterild::reports
