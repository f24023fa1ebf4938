#pragma once

#include <functional>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/panel/button.hpp"

namespace sterild {

// What the buttons mean. Putting the lamp off acts on the press; lighting it waits for the release, so that a long
// press never lights it on its way to stopping. Whenever a press acts, it acts on what was on show when it began.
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
  struct Press {
    Status shown;
    Instant at;
    bool may_be_noise = false;
  };

  struct ProgramPress {
    Status shown;
    std::optional<std::string> choice;  // before the press
  };

  void release(const Press& press);
  void hold(const std::optional<Press>& press);
  void arm(const ProgramPress& press);
  // The actor of a press that began at `shown`. It is never fresh if a contact was unsafe then.
  [[nodiscard]] Actor actor_since(const Status& shown) const;

  Cabinet& cabinet_;
  Actor actor_;
  Duration longest_false_press_;
  Cabinet::Reply reply_;
  std::optional<Press> press_;  // none if the press has done its work, or may do none
  std::optional<ProgramPress> program_press_;
};

}  // namespace sterild
