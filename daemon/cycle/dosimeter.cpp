#include "daemon/cycle/dosimeter.hpp"

#include <algorithm>
#include <utility>

#include "daemon/cycle/sight.hpp"

namespace sterild::cycle {
namespace {

// A reading this little above the level that its neighbours have kept up is the sensor's noise, and counts as it is.
constexpr double sensor_noise = 1.1;

// A burst that hides a dark lamp can't be told from light, so this much of the present lighting's brightest light
// is not counted: the burst itself, and the time to the next reading.
constexpr Duration held_back = 600ms;

// This share of the dose is never counted, so that a zero that drifts a little does not fail the cycle.
constexpr double drift_allowance = 0.005;

// A lamp of which nothing is known is taken at its readings for this long.
constexpr Duration learning_time = 1s;

// What a lamp is known to give grows with that time constant at most, so it can double in five seconds.
constexpr Duration quickest_warming = 7s;

}  // namespace

Irradiance Dosimeter::Entry::believed() const { return read <= held * sensor_noise ? read : held; }

void Dosimeter::take(Irradiance reading, Instant from, Instant by) {
  if (from < unbroken_since_) return;
  const auto gap = from - std::max(std::exchange(read_at_, from), unbroken_since_);
  if (gap > uv_sensor.longest_gap) lose_light(from);

  const auto read = std::max(reading - zero_, Irradiance{});
  reads_too_high_ = is_too_high(read);
  if (reads_too_high_) return lose_light(from);

  if (count_ == entries_.size()) count_oldest();
  entries_[count_++] = {from, by, read};
  while (count_ > 2 && outlasts_a_burst(entries_[1], window().back())) count_oldest();
  if (!outlasts_a_burst(window().front(), window().back())) return;

  const auto level = std::ranges::min(window(), {}, &Entry::read).read;
  if (std::exchange(is_relit_, false)) lighting_peak_ = {};
  for (auto& entry : std::span{entries_}.first(count_)) {
    entry.held = std::max(entry.held, level);
    lighting_peak_ = std::max(lighting_peak_, entry.believed());
  }
  peak_ = std::max(peak_, lighting_peak_);
  learn(level, std::min(gap, uv_sensor.longest_gap));
}

void Dosimeter::take_estimate(Irradiance when_warm, double warmth, Instant at) {
  when_warm_ = std::max(when_warm_, when_warm);
  take(when_warm * warmth, at, at);
}

// Readings that span this much include one from outside any burst.
bool Dosimeter::outlasts_a_burst(const Entry& first, const Entry& last) const {
  return last.from - first.by > (is_measured_ ? longest_burst : 0s);
}

bool Dosimeter::is_too_high(Irradiance read) const {
  const bool is_known = known_.from != Known::From::nothing || learnt_for_ >= learning_time;
  return is_known && read > known_.level * most_above_known;
}

void Dosimeter::learn(Irradiance level, Duration time) {
  if (known_.from == Known::From::settings) return;
  const bool is_new = known_.from == Known::From::nothing && learnt_for_ < learning_time;
  const auto most = is_new ? level : known_.level * (1 + in_seconds(time) / in_seconds(quickest_warming));
  known_.level = std::max(known_.level, std::min(level, most));
  if (is_new && level > Irradiance{}) learnt_for_ += time;
}

// The time between two readings counts at the lower of the two.
void Dosimeter::count_oldest() {
  if (count_ > 1) {
    const auto irradiance = std::min(entries_[0].believed(), entries_[1].believed());
    const auto time = entries_[1].from - entries_[0].from;
    counted_ = counted_ + irradiance * time;
    if (irradiance > Irradiance{}) counted_for_ += time;
  }
  std::shift_left(entries_.begin(), entries_.end(), 1);
  entries_.back() = {};
  --count_;
}

void Dosimeter::break_off(Instant at) {
  while (count_ > 0) count_oldest();
  unbroken_since_ = std::max(unbroken_since_, at);
}

void Dosimeter::lose_light(Instant at) {
  break_off(at);
  has_lost_light_ = true;
}

void Dosimeter::begin_lighting(Irradiance zero) {
  is_relit_ = true;
  if (zero > zero_) counted_ = counted_ - (zero - std::exchange(zero_, zero)) * counted_for_;
}

Dose Dosimeter::dose() const {
  auto all = *this;
  all.break_off({});
  auto dose = is_measured_ ? std::max(all.counted_ - lighting_peak_ * held_back, Dose{}) : all.counted_;
  if (scale_.share < 1) dose = std::min(dose, all.without_caution() * scale_.share);
  return dose * (is_measured_ ? scale_.factor / (1 + drift_allowance) : scale_.factor);
}

Irradiance Dosimeter::dose_rate(Irradiance read) const {
  if (is_measured_) return read * (scale_.share * scale_.factor / (1 + drift_allowance));
  return std::min(read, when_warm_ * scale_.share) * scale_.factor;
}

Dose Dosimeter::most_in(Duration relay_time) const {
  auto all = *this;
  all.break_off({});
  return all.without_caution() + std::max(peak_, when_warm_) * (relay_time - all.counted_for_);
}

Dose Dosimeter::after_drift(Dose counted, Irradiance zero) const {
  const auto false_dose = (zero - zero_) * counted_for_ * scale_.factor - counted * drift_allowance;
  return std::clamp(counted - false_dose, Dose{}, counted);
}

Instant Dosimeter::reaches_at(Dose wanted, Duration reach) const {
  const auto lacking = wanted - dose();
  if (lacking <= Dose{}) return {};
  if (count_ < 2) return never;
  const auto& last = window().back();
  const auto steady = std::min(last.believed(), entries_[count_ - 2].believed());
  const auto time = time_for(lacking, dose_rate(steady), reach);
  return time < reach ? last.from + time : never;
}

std::optional<Irradiance> Dosimeter::irradiance() const {
  if (count_ == 0 || !outlasts_a_burst(window().front(), window().back())) return std::nullopt;
  return window().back().believed();
}

std::optional<std::pair<Irradiance, Instant>> Dosimeter::latest() const {
  if (count_ == 0) return std::nullopt;
  return std::pair{dose_rate(irradiance().value_or(window().back().read)), window().back().from};
}

Irradiance Dosimeter::brightest() const { return reads_too_high_ ? Irradiance{} : std::min(known_.level, peak_); }

Dosimeter Dosimeter::without_progress() const {
  auto copy = *this;
  copy.unbroken_since_ = {};
  return copy;
}

}  // namespace sterild::cycle
