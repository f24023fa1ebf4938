#include "daemon/gateway/notify/courier.hpp"

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::gateway::notify {

Courier::Round Courier::deliver(const Place& from, const News& news) {
  auto round = deliver_alarm(from, news);
  try {
    if (!round.has_sent && !round.failure) deliver_from_records(round, news);
  } catch (const NotDelivered& failure) {
    round.failure = failure;
  } catch (const std::exception& /*the daemon is away, which the feed logs*/) {  // NOLINT(bugprone-empty-catch)
  }
  return round;
}

// This asks the daemon nothing, since it may have hung or died with the lamp on.
Courier::Round Courier::deliver_alarm(const Place& from, const News& news) try {
  Round round{from, news.cabinet};
  auto& mark = round.place.alarms.sighting;
  const auto alarm =
      std::ranges::find_if(news.sightings, [&](const Sighting& each) { return each.id > mark && !each.warning; });
  if (alarm == news.sightings.end() || !target_.when.has(When::fault)) return round;
  const Herald herald{news.cabinet.value_or(protocol::Info{.id = "unknown"}), news.is_simulated, page_};
  send(herald, herald.of(*alarm));
  mark = alarm->id;
  round.has_sent = true;
  return round;
} catch (const NotDelivered& failure) {
  return {.place = from, .failure = failure};
}

void Courier::deliver_from_records(Round& round, const News& news) {
  const auto& cabinet = round.cabinet.emplace(client_.call(protocol::methods::info).typed());
  auto& place = round.place;
  if (place.cabinet != cabinet.id) {  // it is a new target, or another cabinet
    const auto cycle = RecordReader::cycles.newest(client_);
    const auto event = RecordReader::events.newest(client_);
    place = {place.target, cabinet.id, {{}, event, place.alarms.sighting}, {cycle, event, place.others.sighting}};
  }

  const Herald herald{cabinet, news.is_simulated, page_};
  for (const auto lane : {Backlog::Lane::alarms, Backlog::Lane::others}) {
    auto& marks = lane == Backlog::Lane::alarms ? place.alarms : place.others;
    Backlog backlog{client_, herald, target_, news.sightings, lane, marks};
    auto notice = backlog.next();
    auto reached = backlog.marks();
    if (notice && target_.is_ntfy && lane == Backlog::Lane::others) {
      Herald::Summary summary;
      std::size_t count = 0;
      for (auto each = notice; each; each = backlog.next(), ++count) summary.add(*each);
      if (count > longest_backlog) {
        notice = herald.of(summary);
        reached = backlog.marks();
      }
    }
    if (notice) send(herald, *notice);
    marks = reached;
    round.has_sent = notice.has_value();
    if (round.has_sent) return;
  }
  round.is_up_to_date = true;
}

void Courier::send_test() {
  protocol::Info cabinet{.id = "unknown"};
  bool is_simulated = false;
  try {
    cabinet = client_.call(protocol::methods::info).typed();
    is_simulated = client_.call(protocol::methods::status).simulated;
  } catch (const client::Unreachable& /*a test needs no daemon*/) {  // NOLINT(bugprone-empty-catch)
  }
  const Herald herald{cabinet, is_simulated, page_};
  send(herald, herald.test(std::chrono::system_clock::now()));
}

void Courier::send(const Herald& herald, const Notice& notice) try {
  poster_.send(herald.post_for(target_, notice, std::chrono::system_clock::now()));
} catch (const hal::Error& error) {
  throw NotDelivered{text::escaped(error.what())};
}

}  // namespace sterild::gateway::notify
