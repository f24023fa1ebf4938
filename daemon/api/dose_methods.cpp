#include <fmt/core.h>

#include "daemon/api/filters.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/dose/commissioning.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

using DoseCall = rpc::Call<protocol::DoseState>;
using References = std::vector<dose::Reference>;

std::vector<protocol::PlaceReading> checked_readings(const std::vector<std::string>& texts) try {
  return dose::parse_readings(texts);
} catch (const std::invalid_argument& wrong) {
  throw rpc::bad_parameter("at", wrong.what());
}

class DoseMethods {
 public:
  DoseMethods(records::Recorder& recorder, records::StateKeeper& keeper, Cabinet& cabinet, const hal::Clock& clock,
              const settings::Settings& settings)
      : recorder_{recorder}, keeper_{keeper}, cabinet_{cabinet}, clock_{clock}, settings_{settings} {}

  void serve(protocol::NoParameters /*none*/, const DoseCall& call) const {
    call.succeed(dose_state(keeper_, cabinet_, settings_));
  }

  void serve(const protocol::CommissionRequest& request, const DoseCall& call) const {
    const auto uncertainty = rpc::parsed("uncertainty", request.uncertainty, parse_uncertainty_percent).value_or(10);
    const auto valid_for = rpc::parsed("valid_for", request.valid_for, parse_period).value_or(365 * 24h);
    const auto instrument = checked_line("instrument", request.instrument, 200);

    with_references(request.at, call, [=, this](const References& references, const dose::Moment& measured_at) {
      auto commissioning = dose::commission(references, uncertainty);
      commissioning.clock_synchronised = measured_at.is_synchronised;
      commissioning.instrument = instrument;
      commissioning.valid_for = std::chrono::floor<protocol::Milliseconds>(valid_for);
      commissioning.basis = dose::basis_of(settings_);
      dose::refuse_outdated(commissioning, keeper_.ledger());
      if (!request.yes) refuse_to_shorten(commissioning.scale());
      const auto take_effect = [=, this](const protocol::EventRecord& event) {
        auto recorded = commissioning;
        recorded.id = event.id;
        recorded.at = std::chrono::floor<std::chrono::seconds>(event.at);
        recorded.user = event.user;
        auto ledger = keeper_.ledger();
        ledger.take(recorded, measured_at);
        keep(ledger, call);
      };
      recorder_.save_event_first("commissioning", dose::summary_of(commissioning), call.actor(), take_effect,
                                 failing(call));
    });
  }

  void serve(const protocol::CheckRequest& request, const DoseCall& call) const {
    with_references({request.at}, call, [=, this](const References& references, const dose::Moment& measured_at) {
      if (cabinet_.assessment().standing != protocol::Standing::valid)
        throw Refused{refusals::not_commissioned,
                      "no commissioning is in force, so there is nothing to check; see `sterilctl dose show`"};
      auto ledger = keeper_.ledger();
      auto check = dose::check(ledger, references.front());
      check.at = std::chrono::floor<std::chrono::seconds>(clock_.wall());
      ledger.take(check, measured_at);
      recorder_.save_event("dose_check", dose::summary_of(check), call.actor(),
                           CycleStatus{.record_id = check.reading.cycle});
      keep(ledger, call);
    });
  }

  // The copy may be from before a failed check or a new lamp, so a check falls due.
  void restore(const DoseCall& call) const {
    auto ledger = keeper_.ledger();
    if (!ledger.is_lost) throw Refused{refusals::not_commissioned, "no commissioning has been lost"};
    if (!ledger.commissioning)
      throw Refused{refusals::not_commissioned,
                    "the records have no commissioning; restore them from a backup that has it"};
    ledger.is_lost = false;
    ledger.checked_at.reset();
    recorder_.save_event("commissioning", fmt::format("restored commissioning {}", ledger.commissioning->id),
                         call.actor());
    keep(ledger, call);
  }

  void serve(protocol::WithdrawRequest request, const DoseCall& call) const {
    const auto& ledger = keeper_.ledger();
    if (!ledger.has_or_had_commissioning())
      throw Refused{refusals::not_commissioned, "there is no commissioning to withdraw"};
    if (!request.yes) refuse_to_shorten({});
    recorder_.save_event("commissioning",
                         ledger.commissioning ? fmt::format("withdrew commissioning {}", ledger.commissioning->id)
                                              : "withdrew a lost commissioning",
                         call.actor());
    keep(ledger.withdrawn(), call);
  }

  [[nodiscard]] protocol::Plan plan(const protocol::PlanRequest& request) const {
    const auto dose = *rpc::parsed("dose", request.dose, parse_dose);
    const auto& assessment = cabinet_.assessment();
    if (assessment.bars_doses) throw Refused{refusals::no_dose_source, *assessment.bars_doses};
    auto result = dose::plan(dose, keeper_.lamp(), assessment.scale);
    result.is_commissioned = assessment.commissioning.has_value();
    return result;
  }

 private:
  static records::Recorder::OnRefusal failing(const DoseCall& call) {
    return [call](const Refused& refused) { call.fail(refused); };
  }

  void keep(const dose::Ledger& ledger, const DoseCall& call) const {
    keeper_.set_ledger(ledger, [this, call](bool /*saved*/) { serve(protocol::NoParameters{}, call); });
    recorder_.copy_ledger();
  }

  // `use` may throw Refused. It is also given the time of the oldest cycle, since the measurement is as old as that.
  void with_references(const std::vector<std::string>& texts, const DoseCall& call,
                       const std::function<void(const References&, const dose::Moment&)>& use) const {
    const auto readings = checked_readings(texts);
    // Until the chamber has been seen dark, the last cycle's dose may yet be taken back.
    if (const auto status = cabinet_.status(); status.under_way() || status.lamp)
      throw Refused{refusals::busy, "a cycle is under way, or the lamp is not yet dark; wait for that"};
    const auto look_up = [readings](records::Database& database) {
      std::vector<std::optional<dose::ReferenceCycle>> cycles;
      cycles.reserve(readings.size());
      for (const auto& reading : readings) cycles.push_back(reference_cycle(database, reading.cycle));
      return cycles;
    };
    const auto compare = [=, this](const std::vector<std::optional<dose::ReferenceCycle>>& cycles) {
      try {
        References references;
        for (std::size_t index = 0; index < cycles.size(); ++index)
          references.emplace_back(readings[index], cycles[index], keeper_.basis_with_lamp(), settings_.rules.warm_up);
        const auto now = dose::Moment::now_on(clock_);
        use(references,
            now.earlier_by(now.wall - std::ranges::min(references, {}, &dose::Reference::started_at).started_at()));
      } catch (const Refused& refused) {
        call.fail(refused);
      }
    };
    recorder_.ask(look_up, compare, failing(call));
  }

  void refuse_to_shorten(cycle::DoseScale newer) const {
    constexpr std::string_view remedy = "nothing was changed; if that is right, add --yes";
    const auto& ledger = keeper_.ledger();
    if (ledger.is_lost && !ledger.commissioning)
      throw Refused{refusals::would_shorten,
                    fmt::format("the factor that was lost is not known, so this may shorten dose cycles; {}", remedy)};
    const auto older = ledger.commissioning ? ledger.commissioning->scale() : cycle::DoseScale{};
    if (!dose::shortens(older, newer)) return;

    const double kept = 1 / dose::speed_up(older, newer);
    const auto in_words = [](auto time) { return format_duration(std::chrono::ceil<std::chrono::seconds>(time)); };
    std::string times;
    for (const auto& program : settings_.programs) {
      const auto time = program.dose ? dose::time_for(*program.dose, keeper_.lamp(), older) : std::nullopt;
      if (!time) continue;
      const auto least = program.min_duration.value_or(0s);
      const auto new_time = std::max(*dose::time_for(*program.dose, keeper_.lamp(), newer), least);
      if (new_time >= *time) continue;
      times += fmt::format("{} from about {} to {}; ", text::quote(program.name), in_words(*time), in_words(new_time));
    }
    if (times.empty()) times = fmt::format("one of 10m would take {}; ", in_words(10min * kept));
    throw Refused{
        refusals::would_shorten,
        fmt::format("the factor would go from {:.3g} to {:.3g}, and shorten dose cycles by up to {:.0f} %: {}{}",
                    older.factor, newer.factor, (1 - kept) * 100, times, remedy)};
  }

  records::Recorder& recorder_;
  records::StateKeeper& keeper_;
  Cabinet& cabinet_;
  const hal::Clock& clock_;
  const settings::Settings& settings_;
};

}  // namespace

protocol::DoseState dose_state(records::StateKeeper& keeper, const Cabinet& cabinet,
                               const settings::Settings& settings) {
  keeper.review();
  const auto& assessment = cabinet.assessment();
  return {assessment.standing,        settings.dose_source(), keeper.ledger().commissioning,
          keeper.ledger().last_check, assessment.checks,      assessment.warnings};
}

void add_dose_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                      Cabinet& cabinet, const hal::Clock& clock, const settings::Settings& settings) {
  namespace methods = protocol::methods;
  const auto served = std::make_shared<DoseMethods>(recorder, keeper, cabinet, clock, settings);
  const auto serve = [served](const auto& request, const DoseCall& call) { served->serve(request, call); };
  dispatcher.add(methods::dose, serve);
  dispatcher.add(methods::dose_commission, serve);
  dispatcher.add(methods::dose_check, serve);
  dispatcher.add(methods::dose_withdraw, serve);
  dispatcher.add(methods::dose_restore,
                 [served](protocol::NoParameters /*none*/, const DoseCall& call) { served->restore(call); });
  dispatcher.add(methods::dose_plan,
                 [served](const protocol::PlanRequest& request, const rpc::Call<protocol::Plan>& call) {
                   call.succeed(served->plan(request));
                 });
}

}  // namespace sterild
