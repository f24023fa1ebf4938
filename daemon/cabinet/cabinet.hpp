#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <variant>

#include "daemon/cabinet/refused.hpp"
#include "daemon/cabinet/status.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/safety/link.hpp"

namespace sterild {

struct StartRequest {
  std::optional<std::string> program;
  std::optional<Duration> duration;  // in place of the program's
  std::optional<Dose> dose;          // likewise
  std::optional<std::string> label;
  Actor by;
};

// The main thread's side of the cycle: it passes commands to the safety thread, and turns its reports into statuses.
class Cabinet {
 public:
  using Answer = std::variant<Status, Refused>;
  using Reply = std::function<void(const Answer&)>;
  using Observer = std::function<void(const Status&)>;

  Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated);

  [[nodiscard]] Status status() const { return status_of(snapshot_); }

  // Called now, at every change, and as the countdown ticks. It must stay callable for as long as the loop runs.
  void observe(Observer observer);

  // Each replies once, with the status just after the command, and after the observers have seen that status.
  void start(const StartRequest& request, Reply reply);
  // The selected program; but while the displays say to run an unfinished cycle again, never less than that.
  void start_by_button(const Actor& by, Reply reply);
  void send(const cycle::Event& command, Reply reply = {}, std::optional<Actor> by = std::nullopt);

  // Brings back what an earlier daemon left unacknowledged.
  void restore(const cycle::Restore& restore, CycleTag tag, Reply reply);

  // From now on a start waits for cycle::RecordSettled. And nobody else hears that a cycle has completed until
  // `save` has called its task, or has had half a second to; the lamp is off by then.
  using SaveCompletion = std::function<void(const Status&, Task)>;
  void keep_records_with(SaveCompletion save) { save_completion_ = std::move(save); }

  void select_next_program();

  // Call it when the programs have changed.
  void select_default_program();
  void set_warning(const std::string& code, std::optional<std::string> message);
  void set_display_health(std::size_t display, std::optional<DisplayProblem> problem,
                          std::optional<unsigned> restarts = {});

 private:
  struct Pending {
    Reply reply;
    std::optional<CycleTag> tag;
    std::optional<Actor> by;
  };

  void dispatch(const cycle::Event& command, Pending pending);
  void take_reports();
  void work_through_backlog();
  bool holds_for_saving(const safety::Snapshot& snapshot);
  [[nodiscard]] Status status_of(const safety::Snapshot& snapshot) const;
  void publish();
  [[nodiscard]] CycleStatus cycle_status(const cycle::State& state) const;

  const settings::Settings& settings_;
  EventLoop& loop_;
  safety::Link& link_;
  bool simulated_;

  safety::Snapshot snapshot_;
  CycleTag tag_;
  Actor last_actor_;
  SaveCompletion save_completion_;
  std::uint32_t last_saved_ = 0;  // the number of a cycle
  bool awaiting_save_ = false;
  std::deque<safety::Report> backlog_;
  std::size_t selected_;
  std::vector<Warning> warnings_;
  std::vector<DisplayHealth> displays_;

  std::deque<Pending> pending_;
  std::vector<Observer> observers_;
  std::unique_ptr<Timer> tick_;
  std::unique_ptr<Timer> save_timeout_;
  std::unique_ptr<Watch> reports_;
};

}  // namespace sterild
