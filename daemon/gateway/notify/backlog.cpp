#include "daemon/gateway/notify/backlog.hpp"

namespace sterild::gateway::notify {

Backlog::Backlog(client::Client& client, const Herald& herald, const Target& target,
                 const std::vector<Sighting>& sightings, Lane lane, const Marks& from)
    : client_{client}, herald_{herald}, target_{target}, sightings_{sightings}, lane_{lane}, marks_{from} {
  cycles_.batch.has_more = lane == Lane::others;
}

bool Backlog::is_wanted(const Notice& notice) const {
  return notice.is_wanted_by(target_) && (notice.type == Type::uv_may_be_on) == (lane_ == Lane::alarms);
}

// Records that can't be read must not hold back the warning that says so. They are told of once they can be.
RecordReader::Batch Backlog::read(const Source& source) try {
  return source.reader.after(client_, marks_.*source.mark);
} catch (const Refused& /*unreadable*/) {
  return {};
}

std::optional<Notice> Backlog::peek(Source& source) {
  auto& mark = marks_.*source.mark;
  auto& batch = source.batch;
  for (;; pass(source)) {
    if (batch.entries.empty() && batch.has_more) batch = read(source);
    // A history that has been restored or begun anew is not told again.
    if (batch.is_rewound) batch = source.reader.after(client_, mark = source.reader.newest(client_, mark));
    if (batch.entries.empty()) return std::nullopt;
    auto notice = (herald_.*source.word)(batch.entries.front().record);
    // An alarm that the gateway saw in the status has been raised from that, without waiting for its record.
    const auto has_raised_it = [&](const Sighting& seen) {
      return !seen.warning && std::chrono::abs(seen.at - notice->at) <= 2s;
    };
    if (notice && is_wanted(*notice) && (lane_ == Lane::others || std::ranges::none_of(sightings_, has_raised_it)))
      return notice;
  }
}

void Backlog::pass(Source& source) {
  marks_.*source.mark = source.batch.entries.front().mark;
  source.batch.entries.pop_front();
}

std::optional<Notice> Backlog::peek_sighting() {
  for (const auto& sighting : sightings_) {
    if (sighting.id <= marks_.sighting) continue;
    if (auto notice = herald_.of(sighting); is_wanted(notice)) return notice;
    marks_.sighting = sighting.id;
  }
  return std::nullopt;
}

// Times are whole seconds, so an event that names its cycle goes by that: before the end of its own.
std::optional<Notice> Backlog::next() {
  auto cycle = peek(cycles_);
  auto event = peek(events_);
  auto sighting = peek_sighting();
  const bool is_event_first =
      event && (!cycle || (event->cycle ? event->cycle <= cycle->cycle : event->at < cycle->at));
  auto& record = is_event_first ? event : cycle;
  if (sighting && (!record || sighting->at < record->at)) {
    marks_.sighting = std::ranges::upper_bound(sightings_, marks_.sighting, {}, &Sighting::id)->id;
    return sighting;
  }
  if (record) pass(is_event_first ? events_ : cycles_);
  return std::move(record);
}

}  // namespace sterild::gateway::notify
