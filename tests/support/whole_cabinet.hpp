#pragma once

#include "daemon/light/light_meter.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/recorder.hpp"
#include "daemon/records/verifier.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scenario.hpp"

namespace sterild::test {

// A base of its own, so that it is read before the scenario boots.
struct StoredState {
  explicit StoredState(const std::string& records)
      : files{records + ".safety", records, records + ".ids", records + ".key"} {}

  records::StateFiles files;
  records::SafetyFile safety_file{files, "own"};
};

// A scenario that also keeps its records in `file`, keeps its safety state beside them, and meters its light.
// Destroying one is a power cut: nothing more is written.
struct WholeCabinet : StoredState, Scenario {
  explicit WholeCabinet(const std::string& file, const std::vector<std::string>& changes = {},
                        const std::function<void(Simulator&)>& before_boot = {})
      : StoredState{file},
        Scenario{changes, before_boot, [this] { return safety_file.found(); }},
        recorder{settings, files, "own", safety_file.stored_faults(), keeper, loop, cabinet()} {
    after(100ms);
  }

  // What a query returns, or the message of its refusal.
  template <typename Query>
  Json ask(Query query) {
    Json result;
    recorder.ask(
        query, [&](const auto& answer) { result = as_json(answer); },
        [&](const Refused& refused) { result = refused.what(); });
    after(0s);
    return result;
  }
  Json cycles(const records::Filter& filter = {}) {
    return ask([&](records::Database& database) { return records::cycles_page(database, filter); })["cycles"];
  }
  Json events() {
    return ask([](records::Database& database) { return records::events_page(database, {}); })["events"];
  }

  // What `verify` finds wrong, a line for each.
  std::string flaws(const std::optional<proof::Checkpoint>& against = {}) {
    records::Verifier verifier{against};
    std::string found;
    while (!verifier.result().done && found.empty()) {
      recorder.ask_sealed<bool>([&](records::Database& database,
                                    records::Store& store) { return verifier.step(database, store.checkpoint()).done; },
                                [](bool /*done*/) {}, [&](const Refused& refused) { found = refused.what(); });
      after(0s);
    }
    for (const auto& flaw : verifier.result().flaws) found += flaw.message + '\n';
    return found;
  }

  records::StateKeeper keeper{settings, safety_file, loop, cabinet()};
  records::Recorder recorder;
  LightMeter meter{settings, [this](std::size_t place) { return simulator.lamp().sensor(place); },
                   [this] { return keeper.lamp_age(); }, loop, cabinet()};
};

}  // namespace sterild::test
