#include <random>

#include "tests/support/dose_lab.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

using Sensor = SimulatedLamp::SensorCondition;

// A commissioned cabinet's life, and a referee who adds up the light that truly falls on its worst place. The sensors
// read 30 % high, that place gets 40 % of the light, and the reference meter errs by up to its uncertainty.
class CommissionedHistory {
 public:
  explicit CommissionedHistory(unsigned seed) : random_{seed}, lab_{settings_for(seed)} {
    const double meter_error = between(0.9, 1.1);
    const auto time = seconds_between(10, 90);
    const bool as_irradiance = chance(0.3);
    const Json readings{lab_.measure("front", meter_error, time, as_irradiance),
                        lab_.measure("back", DoseLab::back_share * meter_error, time, as_irradiance)};
    EXPECT_EQ(lab_.commission({{"at", readings}, {"yes", true}})["standing"], "valid");
  }

  // Returns how many cycles completed.
  int play(int cycles) {
    for (int cycle = 0; cycle < cycles; ++cycle) run_one_cycle();
    int completed = 0;
    for (auto& record : lab_->cycles({.limit = 1000})) {
      if (record["outcome"] != "completed" || record["set_dose_mj_cm2"].is_null()) continue;
      EXPECT_GE(at_worst_place_.at(record["label"]).mj_per_cm2, record["set_dose_mj_cm2"].get<double>()) << record;
      ++completed;
    }
    return completed;
  }

 private:
  static std::vector<std::string> settings_for(unsigned seed) {
    return {"lamp: {relay: {pin: 17, active: high}, min_off: 0s, max_on: 4m}", "displays: []",
            seed % 2 == 0 ? "sensor: {model: as7331}"
                          : "sensors: {a: {model: as7331, device: a}, b: {model: as7331, device: b}}",
            "programs: {brush: {duration: 15s, min_dose: 6mJ/cm2}}"};
  }

  double between(double low, double high) { return std::uniform_real_distribution{low, high}(random_); }
  Duration seconds_between(double low, double high) { return std::lround(between(low, high) * 1000) * 1ms; }
  bool chance(double share) { return between(0, 1) < share; }

  void run_one_cycle() {
    label_ = std::to_string(at_worst_place_.size());
    at_worst_place_[label_] = {};
    mend();
    lab_->start(
        {.dose = chance(0.25) ? std::nullopt : std::optional{Dose{std::ceil(between(0, 30))}}, .label = label_});
    while (lab_->status().under_way()) {
      pass(seconds_between(0, 15));
      if (chance(0.6)) disturb();
    }
    pass(3s);
  }

  void mend() {
    for (std::size_t place = 0; place < 2; ++place) lab_.lamp().set_sensor(Sensor::ok, {}, {}, place);
    pass(3s);
    lab_->send(cycle::Ack{});
    if (lab_.call("dose")["standing"] == "lost" && chance(0.5)) lab_.call("dose.restore");
  }

  void disturb() {
    const double choice = between(0, 1);
    if (choice < 0.3) return fade();
    if (choice < 0.6) return open_door();
    choice < 0.92 ? fail_a_sensor() : restart();
  }

  void fade() {
    output_percent_ = std::max(25, static_cast<int>(output_percent_ * between(0.8, 1)));
    lab_.lamp().set(SimulatedLamp::Condition::ok, output_percent_);
  }

  void open_door() {
    lab_->open_door();
    pass(seconds_between(0, 3));
    lab_->close_door();
    pass(1s);
    lab_->send(cycle::Resume{});
  }

  // A sensor that froze and thawed again within one lighting would tell a lie that no software can see.
  void fail_a_sensor() {
    constexpr std::array failures{Sensor::vanished, Sensor::saturated, Sensor::blind,   Sensor::bursting,
                                  Sensor::frozen,   Sensor::offset,    Sensor::drifting};
    const auto failure = failures.at(random_() % failures.size());
    const std::size_t place = random_() % 2;
    lab_.lamp().set_sensor(failure, {}, {}, place);
    pass(failure == Sensor::frozen ? 5min : seconds_between(1, 4));
    if (failure != Sensor::offset && failure != Sensor::drifting) lab_.lamp().set_sensor(Sensor::ok, {}, {}, place);
  }

  void restart() {
    lab_.power_off();
    if (chance(0.4)) lab_.scratch.write("records.db.safety", "damaged");
    lab_.boot();
    lab_.lamp().set(SimulatedLamp::Condition::ok, output_percent_);
  }

  // Each step counts at the lower of its two ends, so the sum is never too high.
  void pass(Duration time) {
    constexpr auto step = 20ms;
    for (; time > 0s && (lab_->status().under_way() || time < 5s); time -= step) {
      const auto before = lab_.lamp().irradiance();
      lab_->after(step);
      auto& dose = at_worst_place_[label_];
      dose = dose + std::min(before, lab_.lamp().irradiance()) * DoseLab::back_share * step;
    }
  }

  std::mt19937 random_;
  DoseLab lab_;
  int output_percent_ = 100;
  std::string label_;
  std::map<std::string, Dose> at_worst_place_;  // by the cycle's label
};

TEST(WorstPlace, GetsItsDoseFromEveryCompletedCycleOfRandomHistories) {
  int completed = 0;
  const int first = amount("STERILD_FIRST_SEED", 0);
  const int seeds = amount("STERILD_SEEDS", 6);
  for (int seed = first; seed < seeds; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    completed += CommissionedHistory{static_cast<unsigned>(seed)}.play(12);
  }
  RecordProperty("completed_cycles", completed);
  EXPECT_GE(completed, 3 * (seeds - first));
}

}  // namespace
}  // namespace sterild::test
