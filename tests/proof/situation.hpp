#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tests/proof/auditor.hpp"

namespace sterild::proof {

// The real rules' state, with the little that drives them: each look is followed by the relay's write, as in the
// interlock.
class Situation {
 public:
  explicit Situation(const Cabinet& cabinet);

  void request(const cycle::Event& event);
  void move(cycle::Contact contact);
  void break_or_mend(cycle::Contact contact);
  void break_or_mend_relay() { relay_is_broken = !relay_is_broken, look(0s); }
  // What the detector shows for a tick, while the relay is on and while it is off. With nullopt, nothing comes from it.
  void tick(std::optional<cycle::Light> while_on, std::optional<cycle::Light> while_off);
  void tick(std::optional<cycle::Light> light) { tick(light, light); }
  // The door may open and close again unseen. A sense line that has just gone dark is then watched for a tick.
  void stall(Duration time, bool door_moves);
  void restart();

  cycle::State state;
  Auditor auditor;
  cycle::Contacts open;
  cycle::Contacts unreadable;
  std::optional<cycle::Light> shown_on;  // by the detector, with the relay on
  std::optional<cycle::Light> shown_off;
  bool relay_is_broken = false;
  std::optional<cycle::Refusal> answer;  // to the latest request

 private:
  void look(Duration gap, cycle::Contacts were_open = {});
  void settle();
  [[nodiscard]] std::optional<cycle::Light> shown() const { return auditor.is_on ? shown_on : shown_off; }

  const Cabinet* cabinet_;
};

struct Move {
  std::string name;
  std::function<void(Situation&)> make;
};

[[nodiscard]] std::vector<Move> moves_for(const Cabinet& cabinet);

// Situations that nothing can tell apart, now or later, have the same class. This is a 128-bit hash of it.
using Class = std::pair<std::uint64_t, std::uint64_t>;
[[nodiscard]] Class class_of(const Cabinet& cabinet, const Situation& situation);

}  // namespace sterild::proof
