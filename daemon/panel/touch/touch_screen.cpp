#include "daemon/panel/touch/touch_screen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "daemon/panel/screens/own_frames.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "hal/error.hpp"

namespace sterild::touch {
namespace {

using Condition = lt7688::Driver::Condition;

constexpr auto reopen_period = 1s;
constexpr auto longest_finish = 1500ms;

// What a user's lines go into.
constexpr std::array own_roles{settings::TouchRole::heading, settings::TouchRole::detail, settings::TouchRole::advice};

std::optional<DisplayProblem> problem_of(const lt7688::Driver& driver, unsigned baud) {
  switch (driver.condition()) {
    case Condition::connecting: return {{"connecting", "connecting"}};
    case Condition::silent:
      return {{"silent",
               fmt::format(
                   "silent, or making no sense, at {} baud; check its power and wires, or run `sterilctl tft probe`",
                   baud)}};
    case Condition::restarted:
      return {{"restarted", "it restarted, and is being redrawn; if that happens often, check its supply"}};
    case Condition::blank:
      return {{"blank", "its flash is blank, or holds another project; load the kit from `sterilctl tft kit`"}};
    case Condition::refusing:
      return {{"refusing", fmt::format("it refuses {}; its flash does not match the layout", driver.refusal())}};
    case Condition::working: break;
  }
  return std::nullopt;
}

}  // namespace

TouchScreen::TouchScreen(const settings::Display& display, std::size_t display_index, OpenPort open_port,
                         EventLoop& loop, Cabinet& cabinet, std::function<void(const Refused&)> on_refusal)
    : settings_{std::get<settings::TouchScreen>(display.device)},
      language_{display.language},
      display_index_{display_index},
      open_port_{std::move(open_port)},
      loop_{loop},
      cabinet_{cabinet},
      driver_{settings_.timing},
      buttons_{cabinet, std::move(on_refusal)},
      status_{cabinet.status()},
      poll_{loop.timer([this] { drive(); })},
      reopen_{loop.timer([this] { open(); })},
      dim_{loop.timer([this] {
        // What needs attention stays bright.
        dimmed_ = !screens::why_the_status_must_show(status_) && !status_.covers_own_text();
        redraw();
      })} {
  wake();
  open();
}

void TouchScreen::open() {
  try {
    port_ = open_port_([this](std::string_view bytes) { receive(bytes); },
                       [this](std::string why) { unplugged(std::move(why)); });
  } catch (const hal::Error& error) {
    return unplugged(error.what());
  }
  driver_.reconnect(loop_.now());
  drive();
}

void TouchScreen::unplugged(std::string why) {
  port_problem_ = std::move(why);
  port_.reset();
  buttons_.cancel();
  reopen_->set(loop_.now() + reopen_period);
  drive();
}

void TouchScreen::receive(std::string_view bytes) {
  const auto restarts = driver_.restarts();
  for (const auto& touch : driver_.receive(bytes, loop_.now())) {
    const auto field = std::ranges::find_if(settings_.layout, [&](const auto& each) {
      return lt7688::Op{each.items.front().command} == touch.op && each.items.front().number == touch.item;
    });
    if (field == settings_.layout.end()) continue;
    buttons_.on_touch(field->button, touch.pressed, loop_.now(), dimmed_);
    if (input_is_outdated_) buttons_.cancel();
    wake();
  }
  input_is_outdated_ = input_is_outdated_ && port_->has_input();
  if (driver_.restarts() != restarts) buttons_.cancel();
  drive();
}

void TouchScreen::show(const Status& status) {
  const auto before = std::exchange(status_, status);
  if (status.freshness.door_epoch != before.freshness.door_epoch) input_is_outdated_ = port_ && port_->has_input();
  if (screens::why_the_status_must_show(status)) own_lines_.reset();
  const bool eventful = status.phase != before.phase || status.door != before.door || status.lamp != before.lamp ||
                        status.stopping || status.selected.name != before.selected.name ||
                        status.armed_for.has_value() != before.armed_for.has_value() ||
                        status.cycle.has_value() != before.cycle.has_value();
  eventful ? wake() : redraw();
}

void TouchScreen::put(displays::TextFrame lines) {
  if (auto refused = screens::why_the_status_must_show(status_)) throw std::move(*refused);
  if (lines.size() > own_roles.size())
    throw Refused{refusals::does_not_fit,
                  fmt::format("there are {} lines, and the display has {}", lines.size(), own_roles.size())};
  for (std::size_t line = 0; line < lines.size(); ++line) {
    const auto field = std::ranges::find(settings_.layout, own_roles[line], &settings::TouchField::role);
    const auto room = field == settings_.layout.end() ? 0 : field->items.front().columns();
    if (const auto needed = std::ssize(lt7688::to_gb2312(lines[line])); needed > room) {
      throw Refused{refusals::does_not_fit,
                    fmt::format("line {} is {} columns wide, and the display has room for {}", line + 1, needed, room)};
    }
  }
  lines.resize(own_roles.size());
  own_lines_ = std::move(lines);
  wake();
}

void TouchScreen::release() {
  own_lines_.reset();
  wake();
}

void TouchScreen::finish(Task done) {
  on_finished_ = std::move(done);
  finish_by_ = loop_.now() + longest_finish;
  drive();
}

void TouchScreen::wake() {
  dimmed_ = false;
  dim_->set(loop_.now() + settings_.dim_after);
  redraw();
}

void TouchScreen::redraw() {
  auto message = screens::compose(status_, {language_, screens::Means::touch});
  if (own_lines_ && !status_.covers_own_text()) {
    const auto line = [&](std::size_t index) { return screens::Wording{{(*own_lines_)[index]}}; };
    message = {.heading = line(0), .detail = line(1), .advice = line(2), .lamp = message.lamp, .door = message.door};
  }
  scene_ = scene_for(settings_.layout, status_, message, language_);
  scene_.push_back({{lt7688::Op::brightness, static_cast<std::uint8_t>(brightness())}, {}, true});
  driver_.show(scene_, loop_.now());
  poll_->set(loop_.now());  // deferred, since the cabinet may be calling its observers now
}

void TouchScreen::drive() {
  const auto now = loop_.now();
  // If this thread was held up, the answer may be waiting in the port. It is read first, which calls this again.
  const bool may_send = port_ && port_->is_open() && !port_->has_input();
  if (const auto frame = may_send ? driver_.poll(now) : std::nullopt) {
    port_->write(*frame);
    driver_.sent(loop_.now());
  }
  poll_->set(std::min(finish_by_, may_send ? driver_.next_poll() : never));
  report_health();

  if (on_finished_ &&
      (!port_ || driver_.in_step() || driver_.condition() == Condition::silent || loop_.now() >= finish_by_)) {
    finish_by_ = never;
    std::exchange(on_finished_, {})();
  }
}

void TouchScreen::report_health() {
  // A port that is still opening is taken to be as it was.
  const bool is_plugged_in = port_ && (port_->is_open() || port_problem_.empty());
  const auto problem = is_plugged_in ? problem_of(driver_, settings_.timing.baud)
                                     : DisplayProblem{"unplugged", "unplugged: " + port_problem_};
  cabinet_.set_display_health(display_index_, problem, driver_.restarts());
}

}  // namespace sterild::touch
