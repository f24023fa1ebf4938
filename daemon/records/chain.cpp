#include "daemon/records/chain.hpp"

#include <fmt/core.h>

#include <sstream>

#include "daemon/proof/hash.hpp"
#include "daemon/values/hexadecimal.hpp"

namespace sterild::records {
namespace {

bool pour_into(proof::Blake2b& hash, Statement& rows) {
  return rows.pour_rows([&](std::string_view bytes) { hash.add(bytes); });
}

std::string signed_part_of(const Seal& seal) {
  auto text = "sterild-seal " + seal.end.text();
  for (const auto& digest : seal.digests) text += ' ' + to_hexadecimal(digest);
  return text + ' ';
}

}  // namespace

std::string Entry::hash_after(std::string_view previous) const {
  return proof::Blake2b{}.add(previous).add(fmt::format("{} {} {} ", number, record, id)).add(digest).finish();
}

std::optional<std::string> stored_hash(Database& database, std::int64_t entry) {
  if (entry == 0) return "";
  const auto hash = database.value<Blob>("SELECT hash FROM sealed_chain WHERE entry = ?", entry);
  return hash ? std::optional{hash->bytes} : std::nullopt;
}

// The samples' columns are given short names, since the names are hashed with every row.
Digests::Digests(Database& database)
    : samples_{
          database.query("SELECT exposed_ms AS t, irradiance_mw_cm2 AS i FROM samples WHERE cycle = ? ORDER BY 1")} {
  for (const auto kind : {Sealed::cycle, Sealed::event, Sealed::settings})
    rows_.push_back(database.query(fmt::format("SELECT * FROM {} WHERE id = ?", table_of(kind))));
}

std::optional<std::string> Digests::of(Sealed kind, std::int64_t id) {
  proof::Blake2b hash;
  if (!pour_into(hash, rows_[static_cast<std::size_t>(kind)].anew(id))) return std::nullopt;
  if (kind == Sealed::cycle) pour_into(hash, samples_.anew(id));
  return hash.finish();
}

Backlog::Backlog(Database& database, Sealed kind) {
  const auto stored = [&](std::string_view mark) {
    return database
        .value<std::int64_t>("SELECT CAST(value AS INTEGER) FROM state WHERE name = ?",
                             fmt::format("{}_{}", mark, table_of(kind)))
        .value_or(0);
  };
  last = stored("late");
  done = stored("sealed");
}

std::string LoosePart::digest(Database& database) const {
  proof::Blake2b hash;
  for (const auto* sql : queries) {
    if (sql == nullptr) continue;
    auto rows = database.query(sql);
    pour_into(hash, rows);
  }
  return hash.finish();
}

std::optional<Seal> Seal::parse(const std::string& text) try {
  std::istringstream words{text};
  const auto next_word = [&] {
    std::string word;
    words >> word;
    return word;
  };
  next_word();
  Seal seal{proof::checkpoint_in(next_word())};
  for (auto& digest : seal.digests) digest = from_hexadecimal(next_word());
  const auto signature = next_word();
  const auto part = signed_part_of(seal);
  const bool is_sound = text == part + signature && seal.end.key.has_signed(part, from_hexadecimal(signature));
  return is_sound ? std::optional{seal} : std::nullopt;
} catch (const std::invalid_argument& /*malformed*/) {
  return std::nullopt;
}

std::string Seal::signed_text(const proof::SigningKey& key) const {
  const auto part = signed_part_of(*this);
  return part + to_hexadecimal(key.sign(part));
}

std::vector<std::string_view> Seal::changed_parts(Database& database) const {
  std::vector<std::string_view> names;
  for (std::size_t place = 0; place < loose_parts.size(); ++place) {
    if (loose_parts[place].digest(database) != digests[place]) names.push_back(loose_parts[place].name);
  }
  return names;
}

std::string stored_seal(Database& database) {
  return database.value<Blob>("SELECT value FROM state WHERE name = 'seal' AND typeof(value) = 'text'")
      .value_or(Blob{})
      .bytes;
}

// No earlier release wrote these columns, so a file that has them has lost its seal.
bool is_unsealed(Database& database) {
  return stored_seal(database) == "none" && !database
                                                 .value<bool>(R"(
    SELECT 1 FROM sealed_chain UNION ALL SELECT 1 FROM settings_history
    UNION ALL SELECT 1 FROM cycles WHERE coalesce(settings, after_event, end_clock_synchronised, operator) IS NOT NULL
    UNION ALL SELECT 1 FROM events WHERE coalesce(cycle, clock_synchronised) IS NOT NULL)")
                                                 .has_value();
}

}  // namespace sterild::records
