#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <variant>

#include "daemon/cabinet/cycle_status.hpp"
#include "daemon/cabinet/savers.hpp"
#include "daemon/cabinet/status.hpp"
#include "daemon/dose/assessment.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/protocol/refused.hpp"
#include "daemon/safety/link.hpp"

namespace sterild {

struct StartRequest {
  std::optional<std::string> program;
  std::optional<Duration> duration;  // replaces the program's duration or dose
  std::optional<Dose> dose;          // replaces the program's dose or duration
  std::optional<std::string> label;
  Actor by;
  std::optional<std::uint32_t> follows;  // see cycle::Start
  std::optional<WallTime> due;           // the time that a schedule named
  bool again = false;                    // the unfinished cycle, in place of a program, a duration or a dose
  bool is_trial = false;                 // of the timer or the dose, with no load
  std::optional<std::string> operator_name;
  bool label_yields = false;  // to one that was given for the next cycle
};

// What is remembered of the lamp that is fitted.
struct LampKnowledge {
  bool has_age = true;
  cycle::PerSensor<Irradiance> peaks{};  // see cycle::Start
};

// The client that is running a self-test.
class Tester : public Interface {
 public:
  [[nodiscard]] virtual bool has_gone() = 0;
  // The task runs when the client goes, unless it has expired by then.
  virtual void when_gone(std::weak_ptr<Task> task) = 0;
};

// The main thread's side of the cycle: it passes commands to the safety thread, and turns its reports into statuses.
class Cabinet {
 public:
  using Answer = std::variant<Status, Refused>;
  using Reply = std::function<void(const Answer&)>;
  using Observer = std::function<void(const Status&)>;

  // A scheduled cycle lights the lamp within this time of when it was due, or not at all.
  static constexpr Duration schedule_window = 1min;
  // For this long after the relay opens, its arc can put false pulses on a button's line.
  static constexpr Duration relay_noise_time = 750ms;

  // Names for the next cycle lapse once the cabinet has stood idle for this long.
  static constexpr Duration next_life = 15min;

  // `restored` describes the unfinished cycle that an earlier daemon left, if the interlock has been given one.
  Cabinet(const settings::Settings& settings, EventLoop& loop, safety::Link& link, bool simulated,
          CycleTag restored = {});

  [[nodiscard]] Status status() const { return status_of(snapshot_); }

  // The observer is called now, at every change, and as the countdown ticks. It must stay callable while the loop runs.
  void observe(Observer observer);

  // Each command replies once, with the status just after the command, and only after the observers have seen that
  // status.
  void start(const StartRequest& request, Reply reply);
  // The program that `shown` had selected; but if it said that a cycle is unfinished or missed, never less than that.
  void start_as_shown(const Status& shown, const Actor& by, Reply reply);
  // The next cycle that has a load takes these, where its own request gives none. With neither, it takes nothing.
  void set_next(std::optional<std::string> label, std::optional<std::string> operator_name);
  // A scheduled start that is refused adds one. It stays until someone acknowledges it, or runs it by START, while it
  // is on show.
  void add_missed(const MissedRun& missed);
  // Whether a start has been sent, and is not answered yet.
  [[nodiscard]] bool has_start_on_its_way() const;
  // An ack is for what is on show now, unless it says what was shown.
  void send(cycle::Event command, Reply reply = {}, std::optional<Actor> by = std::nullopt);

  // From now on the lamp waits up to 2 s for a start to be saved. And nobody else hears of a completion or a fault
  // until that is saved, or half a second has passed; the lamp is off by then.
  void save_with(Savers::Saver saver) { savers_.add(std::move(saver)); }

  // Until end_test(), or until `tester` is gone, nobody else can light the lamp: the person who is testing presses the
  // buttons and reaches into the cabinet. Actor::connection says who asks.
  [[nodiscard]] std::optional<Refused> hold_for_test(const std::shared_ptr<Tester>& tester);
  void end_test();
  [[nodiscard]] bool is_under_test() const { return !tester_.expired(); }

  [[nodiscard]] Instant now() const { return loop_.now(); }
  [[nodiscard]] bool relay_has_just_opened() const;

  // How long it takes to learn whether stray light has gone; zero if there is none.
  [[nodiscard]] Duration time_to_settle() const;

  // The name of the program that a person has chosen for the start button. With none, that runs the default program.
  [[nodiscard]] const std::optional<std::string>& choice() const { return choice_; }
  void choose(std::optional<std::string> name);
  // The first program comes after the last.
  void choose_next();
  void programs_changed();
  [[nodiscard]] bool needs_arming() const { return settings_.rules.remote_start == cycle::RemoteStart::armed; }

  void set_lamp(const LampKnowledge& lamp) { lamp_ = lamp; }
  void set_assessment(dose::Assessment assessment);
  [[nodiscard]] const dose::Assessment& assessment() const { return assessment_; }
  // Says which record the cycle of that number has, if any.
  void set_record_id(std::uint32_t cycle_number, std::optional<std::int64_t> id);
  void set_warning(const std::string& code, std::optional<std::string> message);
  void set_display_health(std::size_t display, std::optional<DisplayProblem> problem,
                          std::optional<unsigned> restarts = {});

 private:
  struct Pending {
    Reply reply;
    std::optional<CycleNotes> notes;  // of a start
    std::optional<Actor> by;
    bool label_yields = false;
    bool is_again = false;
  };

  void start(const settings::Program& wanted, const StartRequest& request, Reply reply);
  [[nodiscard]] Reply noting_a_miss(const StartRequest& request, Reply reply);
  [[nodiscard]] const settings::Program* program_of(const MissedRun& missed) const;
  void clear_missed(const std::optional<Actor>& by);
  [[nodiscard]] std::optional<settings::DoseSource> dose_source() const;
  [[nodiscard]] bool cannot_start(cycle::State state, const settings::Program& program) const;
  [[nodiscard]] std::optional<Refused> bars(const cycle::Start& start) const;
  [[nodiscard]] std::size_t selected_program() const;
  [[nodiscard]] bool is_abandoned_test() const;
  [[nodiscard]] bool has_trial_to_forget() const;
  void dispatch(cycle::Event command, Pending pending);
  void take_reports();
  void work_through_backlog();
  bool holds_for_saving(const safety::Snapshot& snapshot);
  void take_start(const cycle::State& state, const Pending& answered);
  void save_start();
  [[nodiscard]] Status status_of(const safety::Snapshot& snapshot) const;
  [[nodiscard]] std::int64_t epoch_of(const safety::Snapshot& snapshot) const;
  void add_warnings(Status& status, const cycle::State& state) const;
  void add_cycles(Status& status, const cycle::State& state) const;
  void tick();
  void publish();

  const settings::Settings& settings_;
  EventLoop& loop_;
  safety::Link& link_;
  bool simulated_;

  safety::Snapshot snapshot_;
  std::map<std::uint32_t, CycleNotes> notes_;  // of the latest cycle and the unfinished one, by their numbers
  std::optional<std::uint32_t> forgotten_trial_;
  LampKnowledge lamp_;
  dose::Assessment assessment_;
  std::optional<Actor> last_actor_;
  std::optional<NextLoad> next_;
  std::optional<MissedRun> missed_;
  std::optional<MissedRun> latest_miss_;
  Instant next_until_ = never;
  std::weak_ptr<Tester> tester_;
  std::int64_t epoch_base_;  // begins at the time of day, so that no two daemons have the same
  std::int64_t published_epoch_base_ = 0;
  Savers savers_;
  enum class Hold : std::uint8_t { none, saving, over };
  Hold hold_ = Hold::none;  // of the first report in the backlog
  std::deque<safety::Report> backlog_;
  std::optional<std::string> choice_;
  std::vector<Warning> warnings_;
  std::vector<DisplayHealth> displays_;

  std::deque<Pending> pending_;
  std::vector<Observer> observers_;
  Instant ticked_at_;
  Instant published_at_;
  std::unique_ptr<Timer> tick_;
  std::unique_ptr<Timer> next_expires_;
  std::shared_ptr<Task> on_tester_gone_;
  std::unique_ptr<Watch> reports_;
};

}  // namespace sterild
