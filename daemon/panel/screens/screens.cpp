#include "daemon/panel/screens/screens.hpp"

#include <algorithm>
#include <utility>

#include "daemon/panel/screens/layouts.hpp"
#include "daemon/panel/screens/own_frames.hpp"

namespace sterild::screens {

namespace {

Bitmap presented(const Bitmap& picture, settings::Presentation how) {
  if (!how.upside_down && !how.inverted) return picture;
  const auto size = picture.size();
  return Bitmap::from(size, [&](Point dot) {
    return picture.at(how.upside_down ? Point{size.width - 1 - dot.x, size.height - 1 - dot.y} : dot) != how.inverted;
  });
}

bool is_at_rest(const Status& status) { return !status.under_way() && !status.fault && !status.covers_own_text(); }

}  // namespace

Screens::Screens(const settings::Settings& settings, EventLoop& loop, displays::Lcds& lcds)
    : settings_{settings}, loop_{loop}, lcds_{lcds}, screens_(settings.lcds().size()) {
  for (const auto& display : settings.displays) {
    if (display.lcd() == nullptr) continue;
    const auto lcd = settings.index_in_kind(display);
    screens_[lcd].display = &display;
    screens_[lcd].page_turn = loop.timer([this, lcd] {
      auto& pages = screens_[lcd].own_pages;
      if (pages.size() < 2) return;
      std::rotate(pages.begin(), pages.begin() + 1, pages.end());
      put(lcd, std::move(pages));
    });
    screens_[lcd].dimmer = loop.timer([this, lcd] { lcds_.ask(lcd, {.dim = true}); });
  }
}

void Screens::show(const Status& status) {
  status_ = status;
  for (std::size_t lcd = 0; lcd < screens_.size(); ++lcd)
    why_the_status_must_show(status) ? release(lcd) : refresh(lcd);
}

void Screens::put(std::size_t lcd, std::vector<displays::Frame> pages) {
  if (auto refused = why_the_status_must_show(status_)) throw std::move(*refused);
  screens_[lcd].own_pages = std::move(pages);
  screens_[lcd].page_turn->set(loop_.now() + page_time);
  refresh(lcd);
}

void Screens::release(std::size_t lcd) {
  screens_[lcd].own_pages.clear();
  refresh(lcd);
}

void Screens::refresh(std::size_t lcd) {
  auto& screen = screens_[lcd];
  const auto& display = *screen.display;
  const auto dim_after = is_at_rest(status_) ? display.presentation.dim_after : std::nullopt;
  const bool same_manner = screen.dim_after == dim_after && screen.presentation == display.presentation;
  screen.dim_after = dim_after;
  screen.presentation = display.presentation;

  const auto drawn = std::exchange(screen.drawn, std::nullopt);
  const auto message =
      compose(status_, {display.language, settings_.buttons.start ? Means::start_button : Means::none});
  displays::Frame frame;
  if (!screen.own_pages.empty() && !status_.covers_own_text()) {
    frame = screen.own_pages.front();
  } else if (const auto cells = character_cells(*display.lcd())) {
    frame = lay_out_text(message, *cells);
  } else {
    // A UV sensor brings ten new statuses a second, and few of them move a dot.
    screen.drawn = message;
    if (same_manner && drawn && look_alike(*drawn, message)) return;
    frame = lay_out_graphic(message, dots_of(*display.lcd()));
  }
  if (auto* picture = std::get_if<Bitmap>(&frame)) *picture = presented(*picture, display.presentation);
  if (same_manner && screen.shown == frame) return;
  // The daemon's last frame may stand for months.
  lcds_.ask(lcd, {frame, dim_after && status_.stopping});
  screen.dimmer->set(dim_after ? loop_.now() + *dim_after : never);
  screen.shown = std::move(frame);
}

}  // namespace sterild::screens
