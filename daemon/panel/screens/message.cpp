#include "daemon/panel/screens/message.hpp"

#include <algorithm>
#include <utility>

#include "daemon/panel/screens/phrases.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::screens {
namespace {

using cycle::Phase;
using std::chrono::seconds;

std::u32string letters(const std::string& utf8) { return text::decode(utf8).value_or(U"?"); }

// Time still to come is rounded up and time given is rounded down, so that neither flatters a cycle.
std::u32string clock_up(Duration time) { return letters(format_clock(std::chrono::ceil<seconds>(time))); }
std::u32string clock_down(Duration time) { return letters(format_clock(std::chrono::floor<seconds>(time))); }

// What a cycle that did not complete is credited with.
Duration short_of_whole(const CycleStatus& cycle) { return std::min(cycle.exposed, cycle.set - 1ms); }

class Composer {
 public:
  Composer(const Status& status, Audience audience)
      : status_{status}, say_{phrases(audience.language)}, means_{audience.means} {}

  [[nodiscard]] Message compose() const {
    if (status_.uv_out_of_control()) return {Tone::fault, word(say_.uv_may_be_on), {}, word(say_.cut_power)};
    if (status_.stopping) return stopped();
    if (status_.fault) return fault(*status_.fault);
    if (status_.shows_unfinished()) return unfinished(*status_.cycle);
    if (status_.about_to_light) return warning();
    if (const auto* guard = status_.barring_guard();
        guard != nullptr && !door_open() && !status_.lamp && status_.phase != Phase::done)
      return barred(*guard);
    return status_.phase == Phase::idle ? ready() : cycle(*status_.cycle);
  }

 private:
  static Wording word(std::u32string_view phrase) { return Wording::phrase(phrase); }

  [[nodiscard]] Wording dose_tally(const CycleStatus& cycle) const {
    const auto amounts = letters(format_dose_number(cycle.dose) + "/" + format_dose_number(*cycle.set_dose));
    const bool estimated = cycle.dose_source == settings::DoseSource::estimated;
    const std::u32string mark{estimated ? say_.estimated : U""};
    return Wording{{amounts + U" mJ/cm²" + mark, amounts + U" mJ" + mark, (estimated ? U"~" : U"") + amounts}};
  }

  static double share(const CycleStatus& cycle) {
    if (cycle.set_dose && cycle.outcome != cycle::Outcome::completed)
      return std::min(cycle.dose.mj_per_cm2 / cycle.set_dose->mj_per_cm2, 0.999);
    return cycle.outcome == cycle::Outcome::completed
               ? 1.0
               : std::chrono::duration<double>{short_of_whole(cycle)} / cycle.set;
  }

  [[nodiscard]] bool door_open() const { return status_.door == cycle::Door::open; }

  // Light may still be seen after the relay has opened.
  [[nodiscard]] Wording uv_state() const { return word(status_.lamp ? say_.keep_door_closed : say_.uv_off); }

  [[nodiscard]] Wording next_step() const {
    if (door_open()) return word(say_.close_door);
    if (status_.door_must_open) return word(say_.open_door_once);
    return means_ != Means::none ? word(say_.press_start) : Wording{};
  }

  [[nodiscard]] Message ready() const {
    Message message{.heading = word(door_open() ? say_.door_open : say_.ready),
                    .time = std::chrono::ceil<seconds>(status_.selected.duration),
                    .detail = Wording{{letters(status_.selected.name)}},
                    .advice = next_step(),
                    .foremost = status_.door_must_open ? Part::advice : Part::detail};
    if (const auto dose = status_.selected.dose) {
      const auto name = letters(status_.selected.name);
      const auto amount = letters(format_dose_number(*dose));
      message.time.reset();
      message.detail = Wording{{name + U" " + amount + U" mJ/cm²", name + U" " + amount + U" mJ", name}};
    }
    if (!door_open() && (status_.door_must_open || !message.time))
      message.in_one_line = status_.door_must_open ? message.advice : message.detail;
    return message;
  }

  [[nodiscard]] Message warning() const {
    return {.tone = Tone::uv,
            .heading = word(say_.uv_in),
            .time = std::chrono::ceil<seconds>(*status_.lights_in),
            .advice = word(say_.stand_clear),
            .foremost = Part::advice};
  }

  // A paused cycle keeps its heading and its bar, so that nobody takes the load for a finished one.
  [[nodiscard]] Message barred(const GuardStatus& guard) const {
    Message message{.heading = word(guard.safe_in ? say_.wait : say_.not_safe)};
    if (status_.phase == Phase::paused) message = cycle(*status_.cycle);
    if (guard.safe_in) message.time = std::chrono::ceil<seconds>(*guard.safe_in);
    message.detail = Wording{{letters(guard.name)}};
    if (!guard.safe_in || status_.phase == Phase::paused)
      message.advice = word(guard.safe_in ? say_.wait : say_.make_safe);
    message.foremost = Part::detail;
    return message;
  }

  [[nodiscard]] Message cycle(const CycleStatus& cycle) const {
    Message message{
        .time = std::chrono::ceil<seconds>(cycle.remaining()), .progress = share(cycle), .foremost = Part::progress};
    if (const auto& name = cycle.tag.program ? cycle.tag.program : cycle.tag.label)
      message.detail = Wording{{letters(*name)}};
    if (cycle.set_dose) message.detail = dose_tally(cycle);

    if (status_.phase == Phase::paused) {
      message.heading = word(door_open() ? say_.door_open : say_.paused);
      if (cycle.reason == cycle::Reason::guard && cycle.guard) message.detail = Wording{{letters(*cycle.guard)}};
      message.advice = next_step();
      if (!message.advice.empty()) message.foremost = Part::advice;
    } else if (status_.phase == Phase::done) {
      message.tone = Tone::done;
      message.heading = word(say_.done);
      message.time = std::chrono::ceil<seconds>(cycle.set);
      message.advice = uv_state();
      message.foremost = Part::advice;
    } else {
      const bool lit = status_.phase == Phase::running;
      message.tone = lit ? Tone::uv : Tone::calm;
      message.heading = word(lit ? say_.uv_on : say_.starting);
      message.advice = word(say_.keep_door_closed);
      if (!lit) message.time = std::chrono::ceil<seconds>(status_.lights_in.value_or(0s));
      if (!lit) message.foremost = Part::advice;
    }
    return message;
  }

  [[nodiscard]] Message unfinished(const CycleStatus& cycle) const {
    const auto given = clock_down(short_of_whole(cycle));
    const auto set = clock_up(cycle.set);
    const auto percent = letters(std::to_string(short_of_whole(cycle) * 100 / cycle.set) + "%");
    return {.tone = Tone::unfinished,
            .heading = word(say_.not_finished),
            .detail = cycle.set_dose ? dose_tally(cycle)
                                     : Wording{{given + std::u32string{say_.of} + set, given + U"/" + set, percent}},
            .progress = share(cycle),
            .advice = word(status_.door_must_open ? say_.open_door_once : say_.run_again)};
  }

  [[nodiscard]] Message fault(const FaultStatus& fault) const {
    const auto& phrases = say_.faults[static_cast<std::size_t>(cycle::kind_of(fault.fault).shown_as)];
    Message message{Tone::fault, word(phrases.heading), {}, word(phrases.advice)};
    if (fault.guard) {
      const std::u32string heading{phrases.heading};
      message.heading = Wording{{heading + U": " + letters(*fault.guard), heading}};
      message.advice = std::exchange(message.detail, Wording{{letters(*fault.guard)}});
    }
    if (!fault.cause_remains) {
      message.advice =
          word(std::array{say_.run_ack, say_.hold_start, say_.touch_clear}[static_cast<std::size_t>(means_)]);
      message.foremost = Part::advice;
    }
    return message;
  }

  [[nodiscard]] Message stopped() const {
    const bool cut_short = status_.shows_unfinished();
    return {.tone = cut_short ? Tone::unfinished : Tone::calm,
            .heading = word(say_.service_stopped),
            .detail = cut_short ? word(say_.not_finished) : uv_state(),
            .in_one_line = cut_short ? word(say_.not_finished) : Wording{}};
  }

  const Status& status_;
  const Phrases& say_;
  Means means_;
};

}  // namespace

Wording Wording::phrase(std::u32string_view alternatives) {
  std::vector<std::u32string> forms(1);
  for (const auto letter : alternatives) {
    if (letter == U'|') {
      forms.emplace_back();
    } else {
      forms.back() += letter;
    }
  }
  return Wording{std::move(forms)};
}

Wording Wording::followed_by(const std::u32string& more) const {
  auto forms = forms_;
  for (auto& form : forms) form += more;
  forms.push_back(forms_.back());
  return Wording{std::move(forms)};
}

bool Wording::fits(int width) const { return empty() || std::ssize(forms_.back()) <= width; }

std::u32string Wording::within(int width) const {
  if (empty()) return {};
  const auto found = std::ranges::find_if(forms_, [&](const auto& form) { return std::ssize(form) <= width; });
  return found != forms_.end() ? *found : forms_.back().substr(0, static_cast<std::size_t>(width - 1)) + U"…";
}

std::u32string Message::clock() const { return time ? clock_down(*time) : U""; }

Message compose(const Status& status, Audience audience) {
  auto message = Composer{status, audience}.compose();
  if (status.armed_for && !status.lamp) {
    const auto armed = Wording::phrase(phrases(audience.language).armed);
    message.advice = armed.followed_by(U" " + clock_up(*status.armed_for));
    message.foremost = Part::advice;
    if (status.phase == Phase::paused) {
      message.in_one_line = message.heading.followed_by(U", " + armed.within(8));
    } else if (message.tone != Tone::unfinished) {
      message.in_one_line = message.advice;
    }
  }
  message.lamp = status.lamp;
  // A display keeps its last frame after the daemon exits, so that frame must not say that the door is closed.
  message.door = status.stopping ? cycle::Door::none : status.door;
  return message;
}

}  // namespace sterild::screens
