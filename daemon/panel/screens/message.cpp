#include "daemon/panel/screens/message.hpp"

#include <algorithm>
#include <utility>

#include "daemon/cabinet/presenter.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::screens {
namespace {

using std::chrono::seconds;

std::u32string letters(const std::string& utf8) { return text::decode(utf8).value_or(U"?"); }
std::u32string clock_of(seconds time) { return letters(format_clock(time)); }
std::u32string clock_up(Duration time) { return clock_of(std::chrono::ceil<seconds>(time)); }

// For one row, which must say two things.
Wording both(const Wording& heading, const Wording& phrase) {
  const auto second = phrase.within(8);
  return heading.followed_by({U", " + second, U"," + second});
}

// Puts a glance into words, and chooses what a small display keeps of them.
class Composer {
 public:
  Composer(const Status& status, Audience audience)
      : status_{status}, glance_{glance_at(status)}, audience_{audience} {}

  [[nodiscard]] Message compose() const {
    Message message{
        .tone = tone(), .heading = heading(glance_.headline), .progress = glance_.progress, .advice = advice()};
    if (glance_.clock_s) message.time = seconds{*glance_.clock_s};
    if (!message.advice.empty()) message.foremost = Part::advice;
    add_detail(message);
    if (status_.next && !status_.under_way()) add_next(message);
    if (glance_.advice == "armed") {
      const bool is_at_rest = status_.phase == cycle::Phase::idle && message.tone == Tone::calm;
      message.in_one_line = is_at_rest ? message.advice : both(message.heading, word("armed"));
      message.foremost = Part::advice;
    }
    return message;
  }

 private:
  [[nodiscard]] Wording word(std::string_view code) const { return phrase_for(audience_.language, code); }
  [[nodiscard]] Wording of_fault(std::string_view group) const {
    return word(fmt::format("{}.{}", group, cycle::kind_of(status_.fault->fault).suspect));
  }

  [[nodiscard]] Tone tone() const {
    for (const auto& [glanced, shown] : {std::pair{protocol::Tone::uv, Tone::uv},
                                         {protocol::Tone::done, Tone::done},
                                         {protocol::Tone::unfinished, Tone::unfinished},
                                         {protocol::Tone::fault, Tone::fault}}) {
      if (glance_.tone == glanced) return shown;
    }
    return Tone::calm;
  }

  [[nodiscard]] Wording heading(const std::string& headline) const {
    if (headline != "fault") return word(headline);
    auto plain = of_fault("fault");
    const auto& guard = status_.fault->guard;
    return guard ? Wording{{plain.fullest() + U": " + letters(*guard), plain.fullest()}} : plain;
  }

  // What to do about a fault or an alarm is the detail, which the displays show larger.
  [[nodiscard]] Wording advice() const {
    const auto& code = glance_.advice;
    if (!code || code == "mend" || code == "cut_power") return {};
    if (code == "press_start" && audience_.means == Means::none) return {};
    if (code == "acknowledge")
      return word(std::array{"run_ack", "hold_start", "touch_clear"}[static_cast<std::size_t>(audience_.means)]);
    if (code == "wait") return word(*code).followed_by({U" " + clock_up(*status_.barring_guard()->safe_in)});
    return code == "armed" ? word(*code).followed_by({U" " + clock_up(*status_.armed_for)}) : word(*code);
  }

  void add_detail(Message& message) const {
    const auto& headline = glance_.headline;
    if (headline == "fault") return add_fault(message);
    if (headline == "ready" || headline == "door_open" || headline == "check_due" ||
        (headline == "not_ready" && glance_.advice != "see_status"))
      return add_program(message);
    if (headline == "not_finished") return add_shortfall(message, *status_.unfinished);
    if (headline == "missed") return add_miss(message);
    if (headline == "not_safe" || headline == "wait") return add_guard(message);
    if (glance_.progress) return add_cycle(message, *status_.cycle);
    if (glance_.advice == "cut_power") message.detail = word("cut_power");
    if (glance_.afterwards) message.detail = heading(*glance_.afterwards);
    if (headline != "service_stopped") return;
    message.detail = word(message.tone == Tone::unfinished ? "not_finished" : "uv_off");
    if (message.tone == Tone::unfinished) message.in_one_line = message.detail;
  }

  // The names take the place of advice that anyone could guess. A small display shows them in place of the program,
  // until one is chosen.
  void add_next(Message& message) const {
    const auto& advice = glance_.advice;
    const bool is_plain =
        advice == "press_start" || advice == "uv_off" || advice == "run_again" || glance_.headline == "door_open";
    if (!is_plain || advice == "armed" || status_.lamp) return;
    const auto& [label, operator_name, expires_in, is_for_another_load, is_latest_news] = *status_.next;
    if (is_for_another_load && status_.unfinished) return;
    const auto names = letters(label.value_or("") + (label && operator_name ? ", " : "") + operator_name.value_or(""));
    std::vector forms{word("next").fullest() + names, names};
    // Beside a cycle's result, bare names would be taken for that cycle's.
    if (message.tone != Tone::calm) forms.pop_back();
    const Wording whole{forms};
    for (const int width : {40, 20, 16, 12, 8}) forms.push_back(whole.within(width));
    message.advice = Wording{std::move(forms)};
    if (!is_latest_news) return;
    message.foremost = Part::advice;
    if (glance_.headline == "ready")
      message.in_one_line =
          message.heading.followed_by({U" " + names, U" " + whole.within(10), U" " + whole.within(7)});
  }

  [[nodiscard]] Wording dose_tally(const CycleStatus& cycle) const {
    // Every display has the sign for "more than", and few have the one for "at least".
    const auto numbers =
        letters(format_given_dose_number(cycle.dose, cycle.set_dose) + "/" + format_set_dose_number(*cycle.set_dose));
    const auto amounts = (cycle.dose_is_bound ? U">" : U"") + numbers;
    const bool estimated = cycle.dose_source == settings::DoseSource::estimated;
    const auto mark = estimated ? word("estimated").fullest() : U"";
    return Wording{{amounts + U" mJ/cm²" + mark, amounts + U" mJ" + mark, (estimated ? U"~" + numbers : amounts)}};
  }

  void add_program(Message& message) const {
    const auto name = letters(status_.selected.name);
    message.detail = Wording{{name}};
    message.foremost = status_.door_must_open || status_.is_barred_by_check ? Part::advice : Part::detail;
    if (const auto dose = status_.selected.dose; dose && !glance_.clock_s) {
      const auto amount = letters(format_set_dose_number(*dose));
      message.detail =
          Wording{{name + U" " + amount + U" mJ/cm²", name + U" " + amount + U" mJ", name, amount + U" mJ " + name}};
      message.in_one_line = message.heading.followed_by({U" " + amount + U" mJ/cm²", U" " + amount + U" mJ"});
    }
    if (glance_.advice == "open_door_once") message.in_one_line = message.advice;
  }

  // A paused cycle keeps its heading, its time and its bar, so that nobody takes the load for a finished one.
  void add_guard(Message& message) const {
    const auto& guard = *status_.barring_guard();
    const auto why = word(guard.safe_in ? "wait" : "not_safe");
    const bool paused = glance_.headline == "paused";
    const auto name = letters(guard.name);
    message.detail = paused && !guard.safe_in ? Wording{{why.within(8) + U": " + name, name}} : Wording{{name}};
    message.foremost = glance_.advice == "wait" ? Part::advice : Part::detail;
    if (paused) message.in_one_line = both(message.heading, why);
  }

  void add_cycle(Message& message, const CycleStatus& cycle) const {
    if (glance_.advice == "wait" || glance_.advice == "make_safe") return add_guard(message);
    if (const auto& name = cycle.tag.program ? cycle.tag.program : cycle.tag.label)
      message.detail = Wording{{letters(*name)}};
    if (cycle.set_dose) message.detail = dose_tally(cycle);
    if (message.tone == Tone::uv || message.advice.empty()) message.foremost = Part::progress;
    if (glance_.headline != "paused") return;
    if (cycle.reason == cycle::Reason::guard && cycle.guard) message.detail = Wording{{letters(*cycle.guard)}};
    if (glance_.advice == "close_door") message.in_one_line = both(message.heading, word("door_open"));
  }

  void add_shortfall(Message& message, const CycleStatus& cycle) const {
    const auto tally =
        cycle.lags_in_time() ? protocol::Tally{cycle.exposed, cycle.least_exposure, false} : cycle.tally();
    const auto given = clock_of(tally.given);
    const auto set = clock_of(tally.set);
    const auto percent = letters(std::to_string(static_cast<int>(*glance_.progress * 100 + 1e-9)) + "%");
    message.detail = cycle.set_dose && !cycle.lags_in_time()
                         ? dose_tally(cycle)
                         : Wording{{given + word("of").fullest() + set, given + U"/" + set, percent}};
    message.foremost = Part::detail;
  }

  void add_miss(Message& message) const {
    const auto time = letters(format_local(status_.missed->at));
    const auto name = letters(status_.missed->message.substr(0, status_.missed->message.find(": ")));
    message.detail = Wording{{name + U" " + time.substr(5, 11), name + U" " + time.substr(11, 5), name}};
  }

  void add_fault(Message& message) const {
    message.detail = of_fault("check");
    if (!status_.fault->guard) return;
    const auto name = letters(*status_.fault->guard);
    message.in_one_line = Wording{{message.heading.fullest()}};
    // The name goes below where a heading may have no room for it.
    if (message.advice.empty() && message.in_one_line.fits(heading_columns)) {
      message.detail = Wording{{message.detail.fullest(), name}};
    } else if (auto check = std::exchange(message.detail, Wording{{name}}); message.advice.empty()) {
      message.advice = std::move(check);
    }
  }

  const Status& status_;
  protocol::Glance glance_;
  Audience audience_;
};

}  // namespace

Wording phrase_for(Language language, std::string_view code) {
  std::vector<std::u32string> forms(1);
  for (const auto letter : letters(Phrases{language}.find("display", code).value())) {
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

std::u32string Message::clock() const { return time ? clock_of(*time) : U""; }

Message compose(const Status& status, Audience audience) {
  auto message = Composer{status, audience}.compose();
  message.lamp = status.lamp || status.uv_out_of_control();
  // A display keeps its last frame after the daemon exits, so that frame must not say that the door is closed.
  message.door = status.stopping ? cycle::Door::none : status.door;
  return message;
}

}  // namespace sterild::screens
