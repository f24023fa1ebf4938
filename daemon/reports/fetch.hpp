#pragma once

#include <algorithm>
#include <functional>
#include <limits>

#include "daemon/client/client.hpp"

// Records and reports, from the daemon. All throw what the client throws.
namespace sterild::reports {

constexpr std::int64_t everything = std::numeric_limits<std::int64_t>::max();

// A daemon of the first release has none of this to give, and the texts are then empty.
[[nodiscard]] protocol::Info info_of(client::Client& client);

// A daemon of the first release can't look for a kind of event, and then there is none.
[[nodiscard]] std::optional<protocol::EventRecord> last_event(client::Client& client, std::string_view kind);

// The request with its days turned into UTC times. A day then means the same here, where records are listed, as to a
// daemon in another time zone.
[[nodiscard]] protocol::PageRequest in_utc(protocol::PageRequest request);

// Visits up to `most` records a page at a time, so that any number of them takes the same memory. Returns where the
// next page would begin.
template <typename Request, typename Record, typename Visit>
std::optional<std::int64_t> each_record(client::Client& client,
                                        protocol::Method<Request, protocol::Page<Record>> method,
                                        std::type_identity_t<Request> request, std::int64_t most, const Visit& visit) {
  const protocol::Method<Request, protocol::Page<json::Received<Record>>> keeping_json{method.name};
  do {
    request.limit = std::min<std::int64_t>(most, 500);
    const auto page = client.call(keeping_json, request);
    for (const auto& record : page.records) visit(record);
    most -= std::ssize(page.records);
    request.before = page.next;
  } while (most > 0 && request.before);
  return request.before;
}

// With no `language`, a report is in the cabinet's.
[[nodiscard]] std::string report_on_cycle(client::Client& client, std::int64_t id, std::optional<Language> language);
[[nodiscard]] std::string report_on_commissioning(client::Client& client, std::optional<Language> language);
// This one may be of any length, so it is given to `write` in pieces.
void report_on_period(client::Client& client, const protocol::PageRequest& period, std::optional<Language> language,
                      const std::function<void(const std::string&)>& write);

}  // namespace sterild::reports
