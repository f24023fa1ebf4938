#include "daemon/protocol/panel.hpp"

#include <algorithm>

namespace sterild::json {
namespace {

struct PackedPicture {
  std::optional<std::int64_t> width;
  std::optional<std::int64_t> height;
  std::vector<std::int64_t> runs;
  void each_field(json::Fields& field) {
    constexpr int longest_side = 4096;
    field.if_set("width", width, 0, longest_side);
    field.if_set("height", height, 0, longest_side);
    field("runs", runs);
  }
};

}  // namespace

void store(Value& out, const Bitmap& bitmap) {
  std::vector<std::string> rows;
  for (int y = 0; y < bitmap.size().height; ++y) {
    auto& row = rows.emplace_back();
    for (int x = 0; x < bitmap.size().width; ++x) row += bitmap.at({x, y}) ? '#' : '.';
  }
  store(out, rows);
}

void load(const Value& in, Bitmap& bitmap) {
  const auto rows = read<std::vector<std::string>>(in);
  const auto is_row = [&](const std::string& row) {
    return row.size() == rows.front().size() && row.find_first_not_of("#.") == std::string::npos;
  };
  if (rows.empty() || !std::ranges::all_of(rows, is_row))
    throw std::invalid_argument{"must be strings of one length, with each character '#' or '.'"};
  bitmap = Bitmap::from({static_cast<int>(rows.front().size()), static_cast<int>(rows.size())}, [&](Point dot) {
    return rows[static_cast<std::size_t>(dot.y)][static_cast<std::size_t>(dot.x)] == '#';
  });
}

void store(Value& out, const Picture& picture) {
  PackedPicture packed{picture.size().width, picture.size().height};
  auto& runs = packed.runs;
  for (const auto pixel : picture.pixels()) {
    if (runs.empty() || runs.back() != pixel.rgb()) runs.insert(runs.end(), {0, pixel.rgb()});
    ++runs[runs.size() - 2];
  }
  store(out, packed);
}

void load(const Value& in, Picture& picture) {
  const auto [width, height, runs] = read<PackedPicture>(in);
  picture = {{static_cast<int>(width.value_or(0)), static_cast<int>(height.value_or(0))}, {}};
  auto rest = picture.pixels();
  for (std::size_t run = 0; run + 1 < runs.size(); run += 2) {
    const auto count = std::min(static_cast<std::size_t>(runs[run]), rest.size());
    std::ranges::fill(rest.first(count), Colour::of(static_cast<std::uint32_t>(runs[run + 1])));
    rest = rest.subspan(count);
  }
}

}  // namespace sterild::json

namespace sterild::protocol {

const TouchField* TouchFields::find(std::string_view name) const {
  const auto found = std::ranges::find(list, name, &TouchField::name);
  return found != list.end() ? &*found : nullptr;
}

void store(json::Value& out, const TouchFields& fields) {
  json::Value::Members members;
  for (const auto& [name, text, share] : fields.list)
    members.emplace_back(name, share ? json::Value{*share} : json::Value{text});
  out = json::Value::object(std::move(members));
}

void load(const json::Value& in, TouchFields& fields) {
  for (const auto& [name, value] : in.members())
    fields.list.push_back({name, value.text().value_or(""), value.number()});
}

}  // namespace sterild::protocol
