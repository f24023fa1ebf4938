#pragma once

#include <functional>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/panel/button.hpp"

namespace sterild {

// What the buttons mean. Putting the lamp off acts on the press; lighting it waits for the release, so that a long
// press never lights it on its way to stopping.
class ButtonActions {
 public:
  // A press that begins just after the relay has opened may be its noise, and lights the lamp only if it lasts for
  // `longest_false_press`.
  ButtonActions(Cabinet& cabinet, Actor actor, Duration longest_false_press,
                std::function<void(const Refused&)> on_refusal);

  void start_button(Gesture gesture);
  void program_button(Gesture gesture);

  // Sends the command of a button that has only one meaning.
  void send(const cycle::Event& command) { cabinet_.send(command, reply_, actor_); }

 private:
  // The intent is fixed at the press, so that a release never starts a new cycle because the paused one has just
  // expired.
  enum class Intent { none, start, resume };

  // The door epoch in which a press began; none if the door was open or a guard unsafe, which outdates the press.
  using Epoch = std::optional<std::uint32_t>;

  struct Press {
    Intent intent = Intent::none;
    Instant at;
    Epoch door_epoch;
    bool may_be_noise = false;
  };

  struct ProgramPress {
    std::size_t selected = 0;  // before the press
    Epoch door_epoch;
  };

  void release(const Press& press);
  void arm(const ProgramPress& press);
  // The actor, outdated if a contact has moved since that epoch.
  [[nodiscard]] Actor actor_since(Epoch door_epoch) const;

  Cabinet& cabinet_;
  Actor actor_;
  Duration longest_false_press_;
  Cabinet::Reply reply_;
  Press press_;
  std::optional<ProgramPress> program_press_;
};

}  // namespace sterild
