#pragma once

#include <string_view>

#include "daemon/settings/settings.hpp"

namespace sterild::screens {

// Each phrase is a list of wordings, longest first, with `|` between them. A screen takes the first that fits.
struct Phrases {
  using Phrase = std::u32string_view;

  // Headings.
  Phrase ready;
  Phrase starting;
  Phrase uv_on;
  Phrase paused;
  Phrase door_open;
  Phrase done;
  Phrase not_finished;
  Phrase service_stopped;
  Phrase uv_may_be_on;
  Phrase uv_not_yet_off;
  Phrase uv_in;  // before the warning's countdown
  Phrase not_safe;
  Phrase wait;

  // Advice.
  Phrase keep_door_closed;
  Phrase close_door;
  Phrase press_start;
  Phrase uv_off;
  Phrase run_again;
  Phrase cut_power;
  Phrase hold_start;
  Phrase run_ack;
  Phrase touch_clear;
  Phrase stand_clear;
  Phrase make_safe;
  Phrase open_door_once;
  Phrase armed;  // before the time that is left

  // The phrases for a fault. They are listed in the order of cycle::Suspect.
  struct FaultPhrases {
    Phrase heading;
    Phrase advice;
  };
  std::array<FaultPhrases, cycle::suspect_count> faults;

  // Between the time given and the time set.
  Phrase of;

  // Follows a dose that no sensor has measured.
  Phrase estimated;

  // The touch buttons' labels, in the order of settings::TouchButton.
  std::array<Phrase, settings::touch_button_names.size()> buttons;
};

[[nodiscard]] const Phrases& phrases(settings::Language language);

}  // namespace sterild::screens
