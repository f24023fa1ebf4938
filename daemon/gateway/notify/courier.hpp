#pragma once

#include "daemon/gateway/notify/backlog.hpp"

namespace sterild::gateway::notify {

// A target's place, as it is saved.
struct Place {
  std::string target;  // a hash, since the address may be a secret
  std::string cabinet;
  Marks alarms;
  Marks others;

  bool operator==(const Place&) const = default;
  void each_field(json::Fields& field) {
    field("target", target);
    field("cabinet", cabinet);
    field("alarms", alarms);
    field("others", others);
  }
};

// Brings one target its notices. It blocks, so each has a worker of its own, and a connection to the daemon.
class Courier {
 public:
  // A phone is sent a summary in place of more notices than this.
  static constexpr std::size_t longest_backlog = 5;

  // What the gateway knows when a round begins.
  struct News {
    std::vector<Sighting> sightings;
    std::optional<protocol::Info> cabinet;  // as it last was, for when the daemon is away
    bool is_simulated = false;
  };
  struct Round {
    Place place;
    std::optional<protocol::Info> cabinet;
    bool has_sent = false;
    bool is_up_to_date = false;  // nothing waits
    std::optional<NotDelivered> failure;
  };

  Courier(Target target, const std::filesystem::path& socket, std::optional<std::string> page)
      : target_{std::move(target)}, client_{socket}, page_{std::move(page)} {}

  // Sends one message, if there is one to send.
  [[nodiscard]] Round deliver(const Place& from, const News& news);
  // The same, but only for an alarm that the gateway has seen in the status.
  [[nodiscard]] Round deliver_alarm(const Place& from, const News& news);
  // Throws NotDelivered.
  void send_test();
  // Any thread may call this.
  void give_up() { poster_.give_up(); }

 private:
  void deliver_from_records(Round& round, const News& news);
  void send(const Herald& herald, const Notice& notice);

  Target target_;
  client::Client client_;
  std::optional<std::string> page_;
  HttpPoster poster_;
};

}  // namespace sterild::gateway::notify
