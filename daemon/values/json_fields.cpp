#include "daemon/values/json_fields.hpp"

#include <fmt/core.h>

#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::json {
namespace {

template <typename T>
T insist(std::optional<T> value, const char* otherwise) {
  if (!value) throw std::invalid_argument{otherwise};
  return std::move(*value);
}

}  // namespace

void store(Value& out, bool truth) { out = Value{truth}; }
void store(Value& out, std::int64_t number) { out = Value{number}; }
void store(Value& out, double number) { out = Value{number}; }
void store(Value& out, const std::string& text) { out = Value{text}; }
void store(Value& out, const Value& value) { out = value; }
void store(Value& out, std::chrono::milliseconds time) { out = Value{time.count()}; }
void store(Value& out, Duration time) { out = Value{format_duration(time)}; }
void store(Value& out, WallTime time) { out = Value{format_utc(time)}; }
void store(Value& out, Dose dose) { out = Value{dose.mj_per_cm2}; }
void store(Value& out, Irradiance irradiance) { out = Value{irradiance.mw_per_cm2}; }

void load(const Value& in, bool& truth) { truth = insist(in.truth(), "must be true or false"); }
void load(const Value& in, std::int64_t& number) { number = insist(in.integer(), "must be a whole number"); }
void load(const Value& in, double& number) { number = insist(in.number(), "must be a number"); }
void load(const Value& in, std::string& text) { text = insist(in.text(), "must be a string"); }
void load(const Value& in, Value& value) { value = in; }
void load(const Value& in, std::chrono::milliseconds& time) {
  time = std::chrono::milliseconds{read<std::int64_t>(in)};
}
void load(const Value& in, Duration& time) {
  time = parse_duration(insist(in.text(), "must be a string with a unit, such as \"90s\""));
}
void load(const Value& in, WallTime& time) { time = parse_utc(read<std::string>(in)); }
void load(const Value& in, Dose& dose) { load(in, dose.mj_per_cm2); }
void load(const Value& in, Irradiance& irradiance) { load(in, irradiance.mw_per_cm2); }

std::vector<Value> items_in(const Value& in) {
  if (!in.is_array()) throw std::invalid_argument{"must be an array"};
  return in.items();
}

void blame_item(std::size_t index, const std::invalid_argument& wrong) {
  throw std::invalid_argument{fmt::format("item {}: {}", index + 1, wrong.what())};
}

Fields::Fields(Value source) : source_{std::move(source)} {
  if (!source_->is_object()) throw std::invalid_argument{"must be an object"};
}

void Fields::transfer(std::string_view name, void* member, Ways ways, Presence presence) {
  if (!source_) {
    Value value;
    ways.store(value, member);
    names_.push_back(name);
    if (presence != Presence::if_set || (!value.is_null() && value.truth() != false))
      written_.emplace_back(name, std::move(value));
    return;
  }
  const auto value = source_->member(name).value_or(Value{});
  if (value.is_null() && presence != Presence::always) return;
  try {
    ways.load(value, member);
  } catch (const std::invalid_argument& wrong) {
    throw std::invalid_argument{fmt::format("{}: {}", name, value.is_null() ? "is missing" : wrong.what())};
  }
}

void Fields::if_set(std::string_view name, std::optional<std::int64_t>& member, std::int64_t least, std::int64_t most) {
  const auto given = source_ ? source_->member(name).value_or(Value{}) : Value{};
  if (const auto number = given.integer(); !given.is_null() && (!number || number < least || number > most))
    throw std::invalid_argument{fmt::format("{}: must be a whole number from {} to {}", name, least, most)};
  if_set(name, member);
}

}  // namespace sterild::json
