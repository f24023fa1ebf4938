#pragma once

#include <deque>
#include <map>

#include "daemon/gateway/notify/http_post.hpp"
#include "daemon/gateway/notify/target.hpp"
#include "daemon/protocol/records.hpp"

namespace sterild::gateway::notify {

enum class Type : std::uint8_t { done, unfinished, missed, warning, fault, uv_may_be_on, test };
constexpr std::string_view name_of(Type type) {
  return nth_word(type, {"done", "unfinished", "missed", "warning", "fault", "uv_may_be_on", "test"});
}

// What the status has shown, and no record tells of: a warning, or with no code, that UV may be on.
struct Sighting {
  std::int64_t id = 0;  // grows with each
  WallTime at;
  std::optional<protocol::Warning> warning;
  void each_field(json::Fields& field) {
    field("id", id);
    field("at", at);
    field("warning", warning);
  }
};

// One thing to tell, in the cabinet's language.
struct Notice {
  Type type = Type::test;
  std::string id;  // the same however often it is sent
  WallTime at;
  std::string title;
  std::string message;
  json::Value::Members data;  // what it is about, for programs
  std::optional<std::int64_t> cycle;

  [[nodiscard]] bool is_wanted_by(const Target& target) const;
};

// Puts notices into words, and into the requests that carry them.
class Herald {
 public:
  // `page` is the address of the gateway's page, if it has one.
  Herald(protocol::Info cabinet, bool is_simulated, std::optional<std::string> page);

  // These give none for a record that is no news.
  [[nodiscard]] std::optional<Notice> of_cycle(const json::Value& record) const;
  [[nodiscard]] std::optional<Notice> of_event(const json::Value& record) const;
  [[nodiscard]] Notice of(const Sighting& sighting) const;
  [[nodiscard]] Notice test(WallTime now) const;

  // A backlog, which is added to a notice at a time.
  class Summary {
   public:
    void add(const Notice& notice);

   private:
    friend class Herald;
    std::map<Type, int> counts_;
    WallTime first_at_;
    Notice last_;
    std::deque<Notice> troubles_;  // the latest that are not Done
  };
  [[nodiscard]] Notice of(const Summary& summary) const;

  // Reads the target's secret, and throws hal::Error if it can't.
  [[nodiscard]] Post post_for(const Target& target, const Notice& notice, WallTime now) const;

 private:
  [[nodiscard]] std::string heading(Type type) const;
  [[nodiscard]] Notice notice(Type type, std::string_view source, std::int64_t id, WallTime at,
                              const std::vector<std::string>& lines) const;

  protocol::Info cabinet_;
  bool is_simulated_;
  std::optional<std::string> page_;
  Phrases say_;
};

}  // namespace sterild::gateway::notify
