#pragma once

#include <array>
#include <vector>

#include "daemon/proof/checkpoint.hpp"
#include "daemon/records/database.hpp"

// The form of the chain, for both those who write it and those who check it. docs/records.md describes it.
//
// Each record that is finished gets an entry, which has the record's digest, and a hash of itself and the entry before.
// A record that is written again gets another entry, and the last one counts. The seal signs the end of the chain,
// together with the digests of all else in the file.
namespace sterild::records {

enum class Sealed : std::uint8_t { cycle, event, settings };
constexpr std::string_view name_of(Sealed kind) { return nth_word(kind, {"cycle", "event", "settings"}); }
constexpr std::string_view table_of(Sealed kind) { return nth_word(kind, {"cycles", "events", "settings_history"}); }

struct Entry {
  std::int64_t number = 0;
  std::string record;
  std::int64_t id = 0;
  std::string digest;

  [[nodiscard]] std::string hash_after(std::string_view previous) const;
};

// The hash that the chain has stored for the entry of that number. The entry 0 has an empty one.
[[nodiscard]] std::optional<std::string> stored_hash(Database& database, std::int64_t entry);

// Works out records' digests. A cycle's takes in its samples.
class Digests {
 public:
  explicit Digests(Database& database);

  // None if there is no such record.
  [[nodiscard]] std::optional<std::string> of(Sealed kind, std::int64_t id);

 private:
  std::vector<Statement> rows_;
  Statement samples_;
};

// The records from before the chain, which are sealed a few at a time: those up to `last`, of which those up to `done`
// have been dealt with.
struct Backlog {
  Backlog(Database& database, Sealed kind);

  [[nodiscard]] bool holds(std::int64_t id) const { return id > done && id <= last; }

  std::int64_t last = 0;
  std::int64_t done = 0;
};

// What goes on changing, and so can have no entries.
struct LoosePart {
  std::string_view name;
  std::array<const char*, 2> queries;
  bool changes_only_with_entries = false;

  [[nodiscard]] std::string digest(Database& database) const;
};

inline constexpr std::array loose_parts{
    LoosePart{"the table state", {"SELECT * FROM state WHERE name IS NOT 'seal' ORDER BY name"}},
    LoosePart{"the cycle that was under way",
              {"SELECT * FROM cycles WHERE outcome IS NULL ORDER BY id",
               "SELECT * FROM samples WHERE cycle IN (SELECT id FROM cycles WHERE outcome IS NULL) ORDER BY 1, 2"}},
    LoosePart{"the table lamp_peaks", {"SELECT * FROM lamp_peaks ORDER BY hour"}, true},
    // A trigger could alter a record just before it is sealed.
    LoosePart{"a trigger", {"SELECT name, sql FROM sqlite_schema WHERE type = 'trigger' ORDER BY name"}, true}};

struct Seal {
  proof::Checkpoint end;
  std::array<std::string, loose_parts.size()> digests;

  // None if the text is no seal, or does not match its signature.
  [[nodiscard]] static std::optional<Seal> parse(const std::string& text);
  [[nodiscard]] std::string signed_text(const proof::SigningKey& key) const;

  // The names of the loose parts that are no longer as they were sealed.
  [[nodiscard]] std::vector<std::string_view> changed_parts(Database& database) const;
};

// The seal's text, which is empty if it is missing.
[[nodiscard]] std::string stored_seal(Database& database);
// Whether the file has yet to get its first seal.
[[nodiscard]] bool is_unsealed(Database& database);

}  // namespace sterild::records
