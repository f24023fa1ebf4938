// A short cycle, through the ordinary interlocks, that the door cuts.

#include <fmt/ranges.h>

#include <algorithm>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/wiring/bench.hpp"

namespace sterild::cli {
namespace {

using protocol::LineKind;

class LampCheck {
 public:
  explicit LampCheck(TestBench& bench) : bench_{bench}, person_{bench.person} {
    for (const auto& line : bench.wired.lines) {
      if (line.kind == LineKind::relay) relays_.push_back(bench.pin_of(line));
      if (cutter_ == nullptr && (line.kind == LineKind::door || line.kind == LineKind::guard)) cutter_ = &line;
    }
  }
  LampCheck(const LampCheck&) = delete;
  LampCheck& operator=(const LampCheck&) = delete;

  // However the test ends, its cycle ends too.
  ~LampCheck() {
    try {
      if (has_started_) bench_.daemon.call(protocol::methods::stop);
    } catch (const std::exception& error) {
      Dialogue::say("THE LAMP MAY BE ON, since the cycle could not be stopped: " + printable(error.what()));
    }
  }

  void run() {
    if (!is_ready()) return;
    const auto length = std::min<Duration>(1min, bench_.daemon.call(protocol::methods::programs).max_on);
    const auto consent = person_.ask(
        "The next step SWITCHES THE LAMP ON, for a minute at most, and you will be asked to cut it while it is on. Do "
        "it "
        "first with an ordinary bulb or a meter in the lamp's place. With a UV-C lamp, take the load out, send "
        "everybody away, and cover your eyes and skin.\nType yes to go on, or anything else to leave the lamp off.");
    if (consent != "yes") return bench_.skip("lamp", "it was not to be lit");
    try {
      has_started_ = true;
      cycle_ = bench_.daemon.call(protocol::methods::start, {.duration = length, .label = "selftest"}).cycle;
    } catch (const Refused& refused) {
      return bench_.skip("lamp", std::string{"the start was refused: "} + refused.what());
    }
    Dialogue::say("Starting.");
    if (lights() && is_cut()) goes_dark();
  }

 private:
  const protocol::Status& look() { return status_ = bench_.status(); }
  [[nodiscard]] bool is_in(cycle::Phase phase) const { return status_.state == phase && status_.cycle == cycle_; }
  [[nodiscard]] bool has_detector() const {
    return status_.dose.source == DoseSource::measured ||
           std::ranges::any_of(bench_.wired.lines, [](const auto& line) { return line.kind == LineKind::sense; });
  }
  [[nodiscard]] std::string relay_words() const { return fmt::format("the relay on {}", fmt::join(relays_, " and ")); }

  bool fails(const std::string& finding) {
    bench_.fail("lamp", finding);
    return false;
  }
  bool gives_up(const std::string& why) {
    bench_.skip("lamp", why);
    return false;
  }

  // The consent must be the last thing before the start, so any waiting comes first.
  bool is_ready() {
    if (look().fault) return gives_up("a fault is latched: " + status_.fault->message);
    const auto is_safe = [&] {
      return look().door != cycle::Door::open && std::ranges::all_of(status_.guards, &protocol::Guard::safe);
    };
    return is_safe() ||
           !person_.ask(
               "Waiting until the door is closed and every guard has been safe for long enough. Press Enter to give "
               "up.",
               is_safe) ||
           gives_up("the door or a guard was not safe");
  }

  bool sees_light(const std::string& question) {
    if (bench_.at_first.simulated)
      Dialogue::say(bench_.daemon.call(protocol::methods::sim_show).chamber_lit ? "The simulated lamp is lit."
                                                                                : "The simulated lamp is dark.");
    return person_.confirm(question);
  }

  bool lights() {
    person_.wait([&] { return look(), !is_in(cycle::Phase::starting); }, 2h);
    if (has_detector())
      person_.wait([&] { return look(), !is_in(cycle::Phase::running) || status_.evidence == cycle::Evidence::light; },
                   70s);
    const auto dead = fmt::format(
        "check the lamp and its ballast, {}, lamp.relay.active and the relay's normally open contact", relay_words());
    if (status_.fault && status_.fault->code == cycle::Fault::dark)
      return fails("it is dead, or its detector is: no light was seen; " + dead + ", and then the detector");
    if (status_.fault) return fails(status_.fault->message);
    if (!is_in(cycle::Phase::running)) return gives_up("the cycle did not run: " + status_line(status_));

    // One lamp's light is enough for a detector.
    if (status_.evidence == cycle::Evidence::light && relays_.size() == 1) return true;
    return sees_light(
               relays_.size() == 1
                   ? "Is the lamp on? Judge by the bulb, the meter or a window that blocks UV-C."
                   : fmt::format("Are all {} lamps on? Judge by the bulbs, the meter or a window that blocks UV-C.",
                                 relays_.size())) ||
           fails("it is dead: it stayed dark; " + dead);
  }

  bool is_cut() {
    if (cutter_ == nullptr) return true;
    const bool is_door = cutter_->kind == LineKind::door;
    const auto is_over = [&] { return look(), !is_in(cycle::Phase::running); };
    const auto instruction =
        is_door ? "Look away, and open the door in one movement, just until each of its switches has clicked"
                : "Trip " + printable(cutter_->key);
    const bool simulated = bench_.at_first.simulated;
    const bool is_said_done =
        person_
            .ask(instruction + (simulated ? ", by pressing Enter."
                                          : ". If the lamp stays on, undo that AT ONCE, and press Enter."),
                 is_over)
            .has_value();
    if (is_said_done && simulated) move_simulated(bench_, *cutter_, false);
    look();
    const bool is_cut =
        status_.cycle == cycle_ && (is_door ? status_.reason == cycle::Reason::door : status_.guard.has_value());
    if (is_cut) return true;
    if (is_said_done && is_in(cycle::Phase::running))
      return fails(fmt::format("{} did not cut it; check {}", cutter_->key, bench_.pin_of(*cutter_)));
    return gives_up(fmt::format("the cycle ended before {} could cut it", cutter_->key));
  }

  void goes_dark() {
    bench_.daemon.call(protocol::methods::stop);
    const auto stuck = fmt::format(
        "it stays on; CUT ITS POWER, and check {} for welded contacts, and lamp.relay.active", relay_words());
    if (has_detector()) {
      // A detector takes up to a second to report, and may see an afterglow.
      person_.wait([&] { return look().lamp; }, 1200ms);
      person_.wait([&] { return !look().lamp || (status_.fault && status_.fault->code == cycle::Fault::stuck); }, 70s);
    }
    // A detector of two lamps may show darkness while one of them burns.
    const bool must_ask = !has_detector() || relays_.size() > 1;
    if (look().lamp ||
        (must_ask && !sees_light(relays_.size() == 1 ? "Has the lamp gone off?" : "Have all the lamps gone off?")))
      return bench_.fail("lamp", stuck);
    const auto& fault = look().fault;
    if (fault && fault->code != cycle::Fault::guard)
      return bench_.fail("lamp", "cutting it raised a fault: " + fault->message);
    bench_.pass("lamp");
    if (cutter_ != nullptr && bench_.at_first.simulated) move_simulated(bench_, *cutter_, true);
  }

  TestBench& bench_;
  Dialogue& person_;
  std::vector<std::string> relays_;
  const protocol::Line* cutter_ = nullptr;
  bool has_started_ = false;
  std::optional<std::int64_t> cycle_;
  protocol::Status status_;
};

}  // namespace

void check_lamp(TestBench& bench) { LampCheck{bench}.run(); }

}  // namespace sterild::cli
