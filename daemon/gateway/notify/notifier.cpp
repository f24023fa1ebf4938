#include "daemon/gateway/notify/notifier.hpp"

#include <fmt/core.h>

#include "daemon/proof/hash.hpp"
#include "daemon/values/hexadecimal.hpp"

namespace sterild::gateway::notify {
namespace {

constexpr const char* alarm_code = "alarm";

}  // namespace

Notifier::Notifier(const std::vector<Target>& targets, const std::filesystem::path& socket,
                   const std::filesystem::path& state_dir, const std::optional<std::string>& page, StatusFeed& feed,
                   EventLoop& loop, Log& log)
    : loop_{loop}, file_{state_dir / "notify.json", loop, log} {
  Saved saved;
  file_.load([&](const json::Value& content) { saved = json::read<Saved>(content), is_first_run_ = false; },
             "nothing is told of what has happened since it was written");
  news_ = {saved.sightings, saved.cabinet, saved.is_simulated};
  for (const auto& code : saved.told) told_[code] = never;
  const auto last_seen = news_.sightings.empty() ? 0 : news_.sightings.back().id;

  for (const auto& target : targets) {
    const auto key = to_hexadecimal(proof::Sha256{}.add(target.url.text() + target.topic).finish());
    const auto known = std::ranges::find(saved.places, key, &Place::target);
    auto& route = routes_.emplace_back(
        Route{target.name, std::make_shared<Courier>(target, socket, page),
              known != saved.places.end() ? *known : Place{key, {}, {.sighting = last_seen}, {.sighting = last_seen}},
              FailureLog{log}});
    route.next_round = loop.timer([this, &route] { begin_round(route); });
    route.worker = loop.worker("notify");
    route.express = std::make_shared<Courier>(target, socket, page);
    route.express_worker = loop.worker("alarm");
    route.next_round->set(loop.now());
  }
  feed.listen(std::bind_front(&Notifier::take, this));
}

Notifier::~Notifier() {
  for (auto& route : routes_) route.courier->give_up(), route.express->give_up();
}

std::vector<protocol::Warning> Notifier::warnings() const {
  std::vector<protocol::Warning> all;
  for (const auto& route : routes_) {
    if (route.problem) all.push_back({"notify", *route.problem});
  }
  return all;
}

void Notifier::take(const StatusFeed::News& news) try {
  const auto* whole = std::get_if<json::Value>(&news);
  if (whole == nullptr) return;
  const auto status = json::read<protocol::Status>(*whole);
  news_.is_simulated = status.simulated;

  const auto told_before = told_;
  std::erase_if(told_,
                [this](const auto& each) { return each.second != never && loop_.now() - each.second >= warning_rest; });
  for (auto& [code, last_seen] : told_) last_seen = std::min(last_seen, loop_.now());
  bool has_news = false;
  for (const auto& warning : status.warnings) has_news = note(warning.code, warning) || has_news;
  for (const auto& display : status.displays) {
    if (display.problem)
      has_news =
          note("display " + display.name, protocol::Warning{"display", display.name + ": " + *display.problem}) ||
          has_news;
  }
  const bool is_alarming = status.glance && status.glance->headline == "uv_may_be_on";
  const bool has_alarm = is_alarming && note(alarm_code, std::nullopt);
  if (!is_alarming) told_.erase(alarm_code);
  if (std::exchange(is_first_run_, false) || told_ != told_before) save();

  // A record has been written by the time that the status shows its outcome or its fault.
  const auto outline = fmt::format("{} {} {} {}", status.state.text(), status.cycle.value_or(0),
                                   status.outcome.has_value(), status.missed.has_value());
  if (std::exchange(outline_, outline) == outline && !has_news && !has_alarm) return;
  for (auto& route : routes_) {
    route.has_news = true;
    route.has_alarm = route.has_alarm || has_alarm;
    if (has_alarm && route.is_out) send_express(route);
    if (!route.problem || has_alarm) begin_round(route);
  }
} catch (const std::invalid_argument& /*not a status*/) {  // NOLINT(bugprone-empty-catch)
  // The records are still looked at.
}

// The warnings that stand when notifications are first set up are old history.
bool Notifier::note(const std::string& code, std::optional<protocol::Warning> warning) {
  if (!told_.insert_or_assign(code, never).second || (is_first_run_ && warning)) return false;
  auto& sightings = news_.sightings;
  const auto now = loop_.clock().wall();
  const auto id = std::max<std::int64_t>(now.time_since_epoch() / 1ms, sightings.empty() ? 0 : sightings.back().id + 1);
  sightings.push_back({id, std::chrono::floor<std::chrono::seconds>(now), std::move(warning)});
  if (sightings.size() > most_sightings) sightings.erase(sightings.begin());
  return true;
}

void Notifier::begin_round(Route& route) {
  if (route.has_ended || std::exchange(route.is_out, true)) return;
  route.has_news = route.has_alarm = false;
  route.next_round->set(never);
  route.worker->run([this, &route, courier = route.courier, place = route.place, news = news_]() -> Task {
    return [this, &route, round = courier->deliver(place, news)] { end_round(route, round); };
  });
}

// If this fails, the next round tries again.
void Notifier::send_express(Route& route) {
  route.express_worker->run([this, &route, courier = route.express, place = route.place, news = news_]() -> Task {
    return [this, &route, sent = courier->deliver_alarm(place, news).place.alarms.sighting] {
      route.place.alarms.sighting = std::max(route.place.alarms.sighting, sent);
      save();
    };
  });
}

void Notifier::end_round(Route& route, const Courier::Round& round) {
  route.is_out = false;
  if (round.cabinet) news_.cabinet = round.cabinet;
  auto place = round.place;
  place.alarms.sighting = std::max(place.alarms.sighting, route.place.alarms.sighting);
  if (std::exchange(route.place, place) != place) save();
  auto wait = round.has_sent || route.has_news ? 0s : look_period;
  if (const auto& failure = round.failure) {
    route.problem = fmt::format("cannot send to {}: {}; its messages wait", route.name, failure->what());
    route.failures.report(*route.problem);
    route.has_ended = failure->wait == Duration::max();
    wait = route.has_alarm || route.has_ended ? 0s : std::max(failure->wait, route.back_off.next());
  } else if (round.has_sent || round.is_up_to_date) {
    route.problem.reset();
    route.failures.report_recovery(route.name + " takes its messages again");
    route.back_off.reset();
  }
  route.next_round->set(loop_.now() + wait);
}

// A warning that has gone is left out, so after a restart of the gateway it is told of as soon as it returns.
void Notifier::save() {
  Saved saved{.sightings = news_.sightings, .cabinet = news_.cabinet, .is_simulated = news_.is_simulated};
  for (const auto& route : routes_) saved.places.push_back(route.place);
  for (const auto& [code, last_seen] : told_) {
    if (last_seen == never) saved.told.push_back(code);
  }
  file_.save(json::write(saved));
}

}  // namespace sterild::gateway::notify
