#include "daemon/panel/touch/scene.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/panel/touch/artwork.hpp"
#include "displays/lt7688/gb2312.hpp"

namespace sterild::touch {
namespace {

using settings::TouchButton;
using settings::TouchRole;

// Centres the text and pads it to the field's whole width, since the module erases only the cells that a text takes.
lt7688::Text fitted(const screens::Wording& wording, const lt7688::StoredItem& item) {
  const auto columns = std::min(static_cast<std::size_t>(item.columns()), lt7688::Text::longest);
  auto letters = static_cast<int>(columns);
  auto bytes = lt7688::to_gb2312(wording.within(letters));
  while (bytes.size() > columns) bytes = lt7688::to_gb2312(wording.within(--letters));
  bytes.insert(0, (columns - bytes.size()) / 2, ' ');
  bytes.resize(columns, ' ');
  return {bytes};
}

std::size_t state_of(const settings::TouchField& field, const Status& status, const screens::Message& message) {
  switch (field.role) {
    case TouchRole::banner:
    case TouchRole::heading: return static_cast<std::size_t>(message.tone);
    case TouchRole::lamp: return message.lamp ? 1 : 0;
    case TouchRole::door: return static_cast<std::size_t>(message.door);
    case TouchRole::face:
    case TouchRole::label: return is_enabled(field.button, status) ? 1 : 0;
    default: return 0;
  }
}

lt7688::Parameters content_of(const settings::TouchField& field, const lt7688::StoredItem& item,
                              const screens::Message& message, Language language) {
  const auto time = message.time.value_or(0s);
  switch (field.role) {
    case TouchRole::heading: return fitted(message.heading, item);
    case TouchRole::clock: return fitted(screens::Wording{{message.clock()}}, item);
    case TouchRole::detail: return fitted(message.detail, item);
    case TouchRole::advice: return fitted(message.advice, item);
    case TouchRole::label:
      return fitted(screens::phrase_for(language, fmt::format("button.{}", name_of(field.button))), item);
    case TouchRole::minutes:
      return lt7688::Digits{fmt::format("{:0{}}", time / 1min, std::clamp(item.columns(), 2, 4))};
    case TouchRole::seconds: return lt7688::Digits{fmt::format("{:02}", time % 1min / 1s)};
    case TouchRole::progress: return static_cast<lt7688::Amount>(message.progress.value_or(0) * item.box.size.width);
    default: return {};
  }
}

}  // namespace

bool is_enabled(TouchButton button, const Status& status) {
  if (status.stopping) return false;
  const bool at_rest = !status.under_way() && !status.fault;
  const bool paused = status.phase == cycle::Phase::paused;
  switch (button) {
    case TouchButton::program: return at_rest && !status.shows_unfinished() && !status.shows_missed();
    case TouchButton::start:
      return (at_rest || paused) && status.door != cycle::Door::open && !status.door_must_open &&
             status.barring_guard() == nullptr;
    case TouchButton::pause: return status.under_way() && !paused;
    case TouchButton::stop: return status.under_way() || status.armed_for;
    case TouchButton::ack: break;
  }
  return status.fault ? !status.fault->cause_remains
                      : status.phase == cycle::Phase::done || status.shows_unfinished() || status.shows_missed();
}

std::vector<lt7688::Layer> scene_for(const settings::TouchLayout& layout, const Status& status,
                                     const screens::Message& message, Language language) {
  std::vector<lt7688::Layer> scene;
  for (const auto& field : layout) {
    const auto& item = field.items[state_of(field, status, message)];
    const lt7688::Op op{item.command};
    // The advice that is left from the screen before may say that UV is off.
    const bool warns = field.role <= TouchRole::lamp || (field.role == TouchRole::advice && message.lamp) ||
                       (field.role == TouchRole::detail && message.tone == screens::Tone::fault);
    const bool stops = field.role == TouchRole::area && field.button == TouchButton::stop;
    scene.push_back({{op, item.number, content_of(field, item, message, language)},
                     op == lt7688::Op::arm_area ? text::Box{} : item.box,
                     warns || stops});
  }
  return scene;
}

lt7688::Screen preview(const settings::TouchLayout& layout, const std::vector<lt7688::Layer>& scene) {
  lt7688::Screen screen;
  const auto flash = flash_for(layout);
  for (const auto& layer : scene) {
    const auto& command = layer.command;
    const auto item = std::ranges::find_if(
        flash, [&](const auto& each) { return lt7688::Op{each.command} == command.op && each.number == command.item; });
    if (layer.box.size.area() == 0) continue;
    lt7688::Screen::Mark mark{*item};
    if (const auto* text = std::get_if<lt7688::Text>(&command.parameters)) mark.bytes = text->bytes;
    if (const auto* digits = std::get_if<lt7688::Digits>(&command.parameters)) mark.bytes = digits->ascii;
    if (const auto* length = std::get_if<lt7688::Amount>(&command.parameters)) mark.length = *length;
    screen.draw(mark);
  }
  return screen;
}

}  // namespace sterild::touch
