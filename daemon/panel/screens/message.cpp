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

// For one row, which must say two things.
Wording both(const Wording& heading, std::u32string_view phrase) {
  const auto second = Wording::phrase(phrase).within(8);
  return heading.followed_by({U", " + second, U"," + second});
}

class Composer {
 public:
  Composer(const Status& status, Audience audience)
      : status_{status}, say_{phrases(audience.language)}, means_{audience.means} {}

  [[nodiscard]] Message compose() const {
    if (status_.uv_out_of_control()) return {Tone::fault, word(say_.uv_may_be_on), {}, word(say_.cut_power)};
    if (status_.has_afterglow() && !status_.about_to_light) return afterglow(state());
    return status_.stopping ? stopped() : state();
  }

 private:
  [[nodiscard]] Message state() const {
    if (status_.fault) return fault(*status_.fault);
    if (status_.shows_unfinished()) return unfinished(*status_.unfinished);
    if (status_.about_to_light) return warning();
    if (const auto* guard = status_.barring_guard();
        guard != nullptr && !door_open() && status_.phase != Phase::running && status_.phase != Phase::done)
      return barred(*guard);
    return status_.phase == Phase::idle ? ready() : cycle(*status_.cycle);
  }

  static Wording word(std::u32string_view phrase) { return Wording::phrase(phrase); }

  [[nodiscard]] Wording dose_tally(const CycleStatus& cycle) const {
    // Every display has the sign for "more than", and few have the one for "at least".
    const auto amounts = letters((cycle.dose_is_bound ? ">" : "") + format_dose_number(cycle.dose) + "/" +
                                 format_dose_number(*cycle.set_dose));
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

  // The relay is open, but the chamber has not been seen dark. No display may invite anyone to reach in.
  [[nodiscard]] Message afterglow(const Message& afterwards) const {
    const bool has_no_news =
        status_.phase == Phase::running || (status_.phase == Phase::idle && afterwards.tone == Tone::calm);
    return {.tone = Tone::uv,
            .heading = word(say_.uv_not_yet_off),
            .detail = has_no_news ? Wording{} : afterwards.heading,
            .advice = word(door_open() ? say_.close_door : say_.keep_door_closed),
            .foremost = Part::advice};
  }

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
      message.detail =
          Wording{{name + U" " + amount + U" mJ/cm²", name + U" " + amount + U" mJ", name, amount + U" mJ " + name}};
      message.in_one_line = message.heading.followed_by({U" " + amount + U" mJ/cm²", U" " + amount + U" mJ"});
    }
    if (status_.door_must_open && !door_open()) message.in_one_line = message.advice;
    return message;
  }

  [[nodiscard]] Message warning() const {
    return {.tone = Tone::uv,
            .heading = word(say_.uv_in),
            .time = std::chrono::ceil<seconds>(*status_.lights_in),
            .advice = word(say_.stand_clear),
            .foremost = Part::advice};
  }

  // A paused cycle keeps its heading, its time and its bar, so that nobody takes the load for a finished one.
  [[nodiscard]] Message barred(const GuardStatus& guard) const {
    const auto why = guard.safe_in ? say_.wait : say_.not_safe;
    const bool paused = status_.phase == Phase::paused;
    auto message = paused ? cycle(*status_.cycle) : Message{.heading = word(why)};
    const auto name = letters(guard.name);
    message.detail = paused && !guard.safe_in ? Wording{{word(why).within(8) + U": " + name, name}} : Wording{{name}};
    message.foremost = Part::detail;
    if (paused) message.in_one_line = both(message.heading, why);
    if (!guard.safe_in) {
      message.advice = word(say_.make_safe);
    } else if (paused) {
      message.advice = word(why).followed_by({U" " + clock_up(*guard.safe_in)});
      message.foremost = Part::advice;
    } else {
      message.time = std::chrono::ceil<seconds>(*guard.safe_in);
    }
    return message;
  }

  [[nodiscard]] Message cycle(const CycleStatus& cycle) const {
    Message message{
        .time = std::chrono::ceil<seconds>(cycle.remaining()), .progress = share(cycle), .foremost = Part::progress};
    if (const auto& name = cycle.tag.program ? cycle.tag.program : cycle.tag.label)
      message.detail = Wording{{letters(*name)}};
    if (cycle.set_dose) message.detail = dose_tally(cycle);

    if (status_.phase == Phase::paused) {
      message.heading = word(say_.paused);
      if (cycle.reason == cycle::Reason::guard && cycle.guard) message.detail = Wording{{letters(*cycle.guard)}};
      if (door_open()) message.in_one_line = both(message.heading, say_.door_open);
      message.advice = next_step();
      if (!message.advice.empty()) message.foremost = Part::advice;
    } else if (status_.phase == Phase::done) {
      message.tone = Tone::done;
      message.heading = word(say_.done);
      message.time = cycle.set_dose ? std::chrono::floor<seconds>(cycle.set) : std::chrono::ceil<seconds>(cycle.set);
      message.advice = word(say_.uv_off);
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
      const auto name = letters(*fault.guard);
      const auto named = heading + U": " + name;
      message.heading = Wording{{named, heading}};
      message.in_one_line = Wording{{named}};
      // The name goes below where a heading may have no room for it.
      if (fault.cause_remains && message.in_one_line.fits(heading_columns)) {
        message.detail = Wording{{message.detail.fullest(), name}};
      } else {
        message.advice = std::exchange(message.detail, Wording{{name}});
      }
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
            .detail = word(cut_short ? say_.not_finished : say_.uv_off),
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

Wording Wording::followed_by(std::initializer_list<std::u32string> endings) const {
  std::vector<std::u32string> forms;
  for (const auto& form : forms_) {
    for (const auto& ending : endings) forms.push_back(form + ending);
  }
  forms.push_back(forms_.back());
  return Wording{std::move(forms)};
}

bool Wording::fits(int width) const {
  return empty() || std::ranges::any_of(forms_, [&](const auto& form) { return std::ssize(form) <= width; });
}

std::u32string Wording::within(int width) const {
  if (empty()) return {};
  const auto found = std::ranges::find_if(forms_, [&](const auto& form) { return std::ssize(form) <= width; });
  return found != forms_.end() ? *found : forms_.back().substr(0, static_cast<std::size_t>(width - 1)) + U"…";
}

std::u32string Message::clock() const { return time ? clock_down(*time) : U""; }

Message compose(const Status& status, Audience audience) {
  auto message = Composer{status, audience}.compose();
  if (status.armed_for && !status.lamp) {
    const auto& say = phrases(audience.language);
    message.advice = Wording::phrase(say.armed).followed_by({U" " + clock_up(*status.armed_for)});
    message.foremost = Part::advice;
    const bool is_at_rest = status.phase == Phase::idle && message.tone == Tone::calm;
    message.in_one_line = is_at_rest ? message.advice : both(message.heading, say.armed);
  }
  message.lamp = status.lamp || status.uv_out_of_control();
  // A display keeps its last frame after the daemon exits, so that frame must not say that the door is closed.
  message.door = status.stopping ? cycle::Door::none : status.door;
  return message;
}

}  // namespace sterild::screens
