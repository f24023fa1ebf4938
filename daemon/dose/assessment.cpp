#include "daemon/dose/assessment.hpp"

#include <fmt/core.h>

#include "daemon/dose/commissioning.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::dose {
namespace {

using protocol::Check;
using protocol::Standing;

constexpr std::string_view commission_again = "run `sterilctl dose commission`";

class Assessor {
 public:
  Assessor(const Ledger& ledger, const Lamp& lamp, const Moment& now)
      : ledger_{ledger}, lamp_{lamp}, checks_{lamp.settings.checks}, now_{now} {}

  Assessment assess(const std::optional<Moment>& tested_at) {
    if (ledger_.is_lost && (ledger_.commissioning || lamp_.settings.dose_source())) {
      bar_doses(Standing::lost, "commissioning_lost",
                ledger_.commissioning
                    ? "the commissioning was lost, but the records have a copy; run `sterilctl dose restore`"
                    : "the commissioning, if there was one, was lost; restore the records from a backup, or commission "
                      "again");
    } else if (ledger_.commissioning && ledger_.commissioning->basis != basis_of(lamp_.settings)) {
      bar_doses(Standing::voided, "commissioning_void",
                fmt::format("the commissioning is void, since the settings by which the dose is counted have changed; "
                            "undo that, or {}",
                            commission_again));
    } else if (ledger_.commissioning) {
      apply(*ledger_.commissioning);
    } else if (checks_.dose) {
      fall_due(Check::dose_check, "dose_check_due",
               fmt::format("a dose check is due, but the cabinet is not commissioned; {}", commission_again));
    }
    if (checks_.selftest)
      judge_age(Check::selftest, "the self-test", tested_at, *checks_.selftest, "run `sterilctl selftest`");

    const bool is_valid = result_.standing == Standing::valid;
    warn("lamp_faded", fading_of(lamp_, is_valid ? ledger_.commissioning->lamp_peak : Irradiance{}));
    if (result_.scale.is_known) warn("program_barely_fits", programs_that_barely_fit(lamp_, result_.scale));
    return result_;
  }

 private:
  void warn(const std::string& code, const std::optional<std::string>& message) {
    if (message) result_.warnings.push_back({code, *message});
  }

  void fall_due(Check check, const std::string& code, const std::string& message, std::optional<WallTime> since = {}) {
    result_.checks.push_back({check, true, since});
    warn(code, message);
    if (checks_.refuse_when_due && !result_.bars_loads)
      result_.bars_loads = "checks.overdue is `refuse`, and " + message;
  }

  // Counting with no factor could shorten every cycle, so no dose is counted on until a person has decided.
  void bar_doses(Standing standing, const std::string& code, const std::string& why) {
    result_.standing = standing;
    result_.scale.is_known = false;
    result_.bars_doses = why + "; no dose cycle runs until then, or until `sterilctl dose withdraw`";
    fall_due(Check::commissioning, code, *result_.bars_doses);
  }

  void judge_age(Check check, std::string_view name, const std::optional<Moment>& done_at, Duration period,
                 std::string_view remedy) {
    const auto age = done_at ? done_at->age_at(now_) : std::nullopt;
    const auto due_at = age ? std::optional{now_.wall - *age + period} : std::nullopt;
    if (age && *age < period) return result_.checks.push_back({check, false, due_at});
    const auto* why = age ? ""
                          : (done_at ? ", or may be, since the clock can't tell how old the last one is"
                                     : ", since none is known to have passed");
    fall_due(check, fmt::format("{}_due", name_of(check)), fmt::format("{} is due{}; {}", name, why, remedy), due_at);
  }

  void apply(const protocol::Commissioning& commissioning) {
    result_.standing = Standing::valid;
    result_.scale = commissioning.scale();
    result_.commissioning = commissioning.id;
    if (const auto& failed = ledger_.failed_check) {
      const auto first = failed->last_good_cycle + 1;
      const auto last = failed->reading.cycle;
      return fall_due(
          Check::commissioning, "dose_check_failed",
          fmt::format(
              "the dose check in cycle {} failed: the cabinet counted {:.2f} times what the reference saw at {}, "
              "so {} may have had less than their dose; {}",
              failed->reading.cycle, failed->excess, text::quote(failed->reading.place),
              first < last ? fmt::format("cycles {} to {}, and any since,", first, last) : "the cycles since",
              commission_again));
    }
    judge_age(Check::commissioning, "a new commissioning", ledger_.commissioned_at, commissioning.valid_for,
              commission_again);
    constexpr std::string_view remedy = "run `sterilctl dose check`";
    if (!ledger_.checked_at) {
      fall_due(Check::dose_check, "dose_check_due",
               fmt::format("a dose check is due, since the lamp is new or the commissioning was restored; {}", remedy));
    } else if (checks_.dose) {
      judge_age(Check::dose_check, "a dose check", ledger_.checked_at, *checks_.dose, remedy);
    }
  }

  const Ledger& ledger_;
  const Lamp& lamp_;
  const settings::Checks& checks_;
  const Moment& now_;
  Assessment result_;
};

}  // namespace

std::vector<Check> Assessment::due() const {
  std::vector<Check> all;
  for (const auto check : {Check::commissioning, Check::dose_check, Check::selftest}) {
    if (std::ranges::any_of(checks, [&](const auto& each) { return each.is_due && each.check == check; }))
      all.push_back(check);
  }
  return all;
}

Assessment assess(const Ledger& ledger, const std::optional<Moment>& tested_at, const Lamp& lamp, const Moment& now) {
  return Assessor{ledger, lamp, now}.assess(tested_at);
}

}  // namespace sterild::dose
