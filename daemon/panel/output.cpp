#include "daemon/panel/output.hpp"

#include <algorithm>
#include <utility>

#include "daemon/cabinet/presenter.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

cycle::Set<settings::Occasion> occasions_in(const Status& status) {
  using settings::Occasion;
  cycle::Set<Occasion> now;
  now.set(Occasion::warning, status.about_to_light);
  now.set(Occasion::lamp, status.lamp);
  now.set(Occasion::cycle, status.under_way());
  now.set(Occasion::done, glance_at(status).tone == protocol::Tone::done);
  now.set(Occasion::unfinished, status.shows_unfinished());
  now.set(Occasion::fault, status.fault.has_value());
  return now;
}

}  // namespace

Output::Output(hal::Chip& chip, EventLoop& loop, const settings::Output& settings, OnProblem on_problem)
    : loop_{loop},
      settings_{settings},
      line_{chip, loop, settings.line, std::nullopt, "output " + text::quote(settings.name), std::move(on_problem)},
      run_on_{loop.timer([this] { update(); })} {}

void Output::show(const Status& status) {
  const bool was_wanted = std::exchange(is_wanted_, (occasions_in(status) & settings_.during).any());
  was_wanted && !is_wanted_ ? hold_on_for(settings_.run_on) : update();
}

void Output::hold_on_for(Duration time) {
  on_until_ = std::max(on_until_, loop_.now() + time);
  run_on_->set(on_until_);
  update();
}

void Output::update() {
  if (const bool on = is_wanted_ || loop_.now() < on_until_; on != line_.is_on()) line_.set(on);
}

}  // namespace sterild
