#pragma once

#include <list>

#include "daemon/gateway/back_off.hpp"
#include "daemon/gateway/notify/courier.hpp"
#include "daemon/gateway/place_file.hpp"
#include "daemon/gateway/status_feed.hpp"

namespace sterild::gateway::notify {

// Watches the status, sends each target's courier on its rounds, and keeps their places in notify.json.
class Notifier {
 public:
  // Not every record changes the status, so the history is also looked at this often.
  static constexpr Duration look_period = 2s;
  // A warning that comes and goes is told of again only after it has been away for this long.
  static constexpr Duration warning_rest = 1h;
  static constexpr std::size_t most_sightings = 200;

  // `page` is the address of the gateway's page, if it has one.
  Notifier(const std::vector<Target>& targets, const std::filesystem::path& socket,
           const std::filesystem::path& state_dir, const std::optional<std::string>& page, StatusFeed& feed,
           EventLoop& loop, Log& log);
  Notifier(const Notifier&) = delete;
  Notifier& operator=(const Notifier&) = delete;
  ~Notifier();

  // One for each target that does not take its messages.
  [[nodiscard]] std::vector<protocol::Warning> warnings() const;

 private:
  struct Saved {
    std::vector<Place> places;
    std::vector<Sighting> sightings;
    std::vector<std::string> told;  // the codes of the warnings that stand, and `alarm`
    std::optional<protocol::Info> cabinet;
    bool is_simulated = false;
    void each_field(json::Fields& field) {
      version_field(field);
      field("places", places);
      field("sightings", sightings);
      field("told", told);
      field("cabinet", cabinet);
      field.if_set("simulated", is_simulated);
    }
  };
  struct Route {
    std::string name;
    std::shared_ptr<Courier> courier;
    Place place;
    FailureLog failures;
    std::optional<std::string> problem;
    BackOff back_off;
    bool is_out = false;    // on a round
    bool has_news = false;  // that came during the round
    bool has_alarm = false;
    bool has_ended = false;
    std::unique_ptr<Timer> next_round;
    std::unique_ptr<Worker> worker;
    std::shared_ptr<Courier> express;  // for an alarm that comes during a round, which may be waiting for anything
    std::unique_ptr<Worker> express_worker;
  };

  void take(const StatusFeed::News& news);
  // Returns whether it is news.
  bool note(const std::string& code, std::optional<protocol::Warning> warning);
  void begin_round(Route& route);
  void send_express(Route& route);
  void end_round(Route& route, const Courier::Round& round);
  void save();

  EventLoop& loop_;
  PlaceFile file_;
  Courier::News news_;
  std::map<std::string, Instant> told_;  // when each was last seen, or `never` while it stands
  bool is_first_run_ = true;
  std::string outline_;  // of the last status
  std::list<Route> routes_;
};

}  // namespace sterild::gateway::notify
