#include "daemon/records/verifier.hpp"

#include <fmt/core.h>

#include <limits>

#include "daemon/records/queries.hpp"
#include "daemon/records/schema.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::records {
namespace {

using protocol::Flaw;
using protocol::Verification;

constexpr int rows_in_a_step = 1000;

// A table in which every row must belong to a record that has an entry.
struct Searched {
  std::string_view table;
  std::string_view column;
  Sealed kind;
};
constexpr std::array searched{Searched{"cycles", "id", Sealed::cycle}, Searched{"events", "id", Sealed::event},
                              Searched{"settings_history", "id", Sealed::settings},
                              Searched{"samples", "cycle", Sealed::cycle}};

std::optional<Sealed> kind_named(std::string_view word) {
  for (const auto kind : {Sealed::cycle, Sealed::event, Sealed::settings}) {
    if (name_of(kind) == word) return kind;
  }
  return std::nullopt;
}

std::string record_words(const Entry& entry) {
  return fmt::format("{} {}", kind_named(entry.record) ? entry.record : "record", entry.id);
}

std::string place_after(const Entry& entry) {
  return entry.number == 0 ? "at the start" : "after " + record_words(entry);
}

Flaw flaw_of_file(const char* problem, std::string message) { return {problem, "file", {}, std::move(message)}; }

// A value of the wrong type makes an event unreadable. The chain has already named that event.
std::vector<protocol::EventRecord> latest_events(Database& database, std::initializer_list<const char*> kinds) try {
  std::vector<protocol::EventRecord> events;
  for (const auto* kind : kinds) {
    const auto page = events_page(database, {.limit = Verification::most_listed, .kind = kind});
    events.insert(events.end(), page.records.begin(), page.records.end());
  }
  std::ranges::sort(events, {}, &protocol::EventRecord::id);
  return events;
} catch (const WrongValue& /*altered*/) {
  return {};
}

template <typename Work>
auto with_file(const std::filesystem::path& file, const Work& work) try {
  if (std::error_code unknown; !std::filesystem::is_regular_file(file, unknown))
    throw DatabaseError{unknown ? unknown.message() : "it is not a file", false};
  Database database{file, Database::Access::read};
  database.script("PRAGMA cache_size = -128");
  return work(database, known_schema_version(database) >= first_sealed_schema && !is_unsealed(database));
} catch (const DatabaseError& error) {
  throw std::runtime_error{fmt::format("cannot read {}: {}", file.string(), error.what())};
}

}  // namespace

const Verification& Verifier::step(Database& database, const std::optional<proof::Checkpoint>& kept) try {
  if (result_.done) return result_;
  database.snapshot([&] {
    while (searched_tables_ < searched.size()) {
      const auto before = searched_tables_;
      look_for_strays(database);
      if (searched_tables_ == before) return;
    }
    const auto seal = Seal::parse(stored_seal(database));
    if (follow_chain(database, seal)) conclude(database, seal, kept);
  });
  return result_;
} catch (const DatabaseError& error) {
  if (!error.damaged()) throw;
  add(flaw_of_file("damaged", fmt::format("the file is damaged {} ({})", place_after(last_sound_), error.what())));
  result_.done = true;
  return result_;
}

// The cycle that is under way has no entry yet, and the seal covers it.
void Verifier::look_for_strays(Database& database) {
  const auto& [table, column, kind] = searched.at(searched_tables_);
  const Backlog backlog{database, kind};
  auto next = database.query(fmt::format(R"(
    SELECT CAST(t.{1} AS INTEGER), typeof(t.{1}) = 'integer',
      EXISTS (SELECT 1 FROM sealed_chain c WHERE c.record = ?1 AND c.id = t.{1})
      OR (?1 = 'cycle' AND EXISTS (SELECT 1 FROM cycles c WHERE c.id = t.{1} AND +c.outcome IS NULL))
    FROM {0} t WHERE t.{1} > ?2 ORDER BY t.{1} LIMIT 1)",
                                         table, column));
  for (int count = 0; count < 5 * rows_in_a_step; ++count) {
    next.anew(name_of(kind));
    searched_id_ ? next.bind(*searched_id_) : next.bind(-std::numeric_limits<double>::infinity());
    bool goes_on = next.next_row();
    if (goes_on) {
      const auto id = searched_id_.emplace(next.take<std::int64_t>());
      goes_on = next.take<bool>();
      const bool is_sealed = next.take<bool>();
      const bool is_record = column == "id";
      if (!is_sealed && goes_on && backlog.holds(id)) {
        result_.unsealed += is_record ? 1 : 0;
      } else if (!is_sealed && ++stray_count_ <= std::int64_t{Verification::most_listed}) {
        strays_.push_back({"inserted", std::string{name_of(kind)}, id,
                           is_record ? fmt::format("{} {} was inserted, or its entry removed", name_of(kind), id)
                                     : fmt::format("the samples of cycle {} belong to no sealed cycle", id)});
      }
    }
    if (goes_on) continue;
    ++searched_tables_;
    return searched_id_.reset();
  }
}

bool Verifier::follow_chain(Database& database, const std::optional<Seal>& seal) {
  const auto signed_length = seal ? seal->end.entries : protocol::highest_id;
  Digests digests{database};
  auto later = database.query("SELECT 1 FROM sealed_chain WHERE record = ? AND id = ? AND entry > ? AND entry <= ?");
  auto rows = database.query(fmt::format("SELECT entry, record, CAST(id AS INTEGER), digest, hash FROM sealed_chain "
                                         "WHERE entry {} ? ORDER BY entry",
                                         last_read_ ? ">" : ">="),
                             last_read_.value_or(std::numeric_limits<std::int64_t>::min()));
  for (int count = 0; count < rows_in_a_step; ++count) {
    if (!rows.next_row()) return true;
    const Entry entry{rows.take<std::int64_t>(), rows.take<Blob>().bytes, rows.take<std::int64_t>(),
                      rows.take<Blob>().bytes};
    const auto hash = rows.take<Blob>().bytes;
    const auto kind = kind_named(entry.record);
    if (entry.number < 1 || entry.number > signed_length) {
      add({"inserted", "entry", entry.number,
           fmt::format("an entry for {} was inserted outside the signed chain", record_words(entry))});
    } else {
      const auto digest = kind ? digests.of(*kind, entry.id) : entry.digest;
      const bool is_sound =
          digest == entry.digest || later.anew(entry.record, entry.id, entry.number, signed_length).next_row();
      const auto* problem = digest ? "changed" : "removed";
      take(entry, hash, is_sound ? nullptr : problem);
    }
    last_read_ = entry.number;
  }
  return false;
}

// Each entry is checked against the hash that is stored before it, so that one flaw does not hide the next.
void Verifier::take(const Entry& entry, const std::string& hash, const char* problem) {
  if (const auto missing = entry.number - last_sound_.number - 1; missing > 0) {
    add({"removed", "entry", last_sound_.number + 1,
         fmt::format("{} of the chain's entries went missing {} and before {}", missing, place_after(last_sound_),
                     record_words(entry))});
  } else if (entry.hash_after(last_hash_) != hash) {
    add({"changed", "entry", entry.number,
         fmt::format("entry {} of the chain, for {}, was changed or moved", entry.number, record_words(entry))});
  }
  if (problem != nullptr)
    add({problem, entry.record, entry.id, fmt::format("{} was {}", record_words(entry), problem)});
  last_sound_ = entry;
  last_hash_ = hash;
}

std::vector<Flaw> Verifier::flaws_of_end(Database& database, const std::optional<Seal>& seal,
                                         const std::optional<proof::Checkpoint>& kept) const {
  if (!seal) return {flaw_of_file("unsigned", "the signature of the records was changed or removed")};
  std::vector<Flaw> flaws;
  if (const auto length = std::max(seal->end.entries, kept ? kept->entries : 0); last_sound_.number < length) {
    flaws.push_back({"missing_end", "entry", last_sound_.number + 1,
                     fmt::format("the end is missing: {} of the chain's entries went missing {}",
                                 length - last_sound_.number, place_after(last_sound_))});
  } else if (last_hash_ != seal->end.hash || (kept && (kept->hash != last_hash_ || kept->key != seal->end.key))) {
    flaws.push_back(flaw_of_file("unsigned", "the chain was rewritten: it does not lead to the end that was signed"));
  }
  for (const auto part : seal->changed_parts(database))
    flaws.push_back(flaw_of_file("changed", fmt::format("{} was changed", part)));
  return flaws;
}

std::optional<Flaw> Verifier::flaw_against(Database& database, const std::optional<Seal>& seal) const {
  if (!against_) return std::nullopt;
  if (stored_hash(database, against_->entries) != against_->hash) {
    return Flaw{"not_reached", "entry", against_->entries,
                fmt::format("the records are not those that cabinet {} signed at {}, up to its entry {}: {}",
                            against_->cabinet, format_utc(against_->at), against_->entries,
                            last_sound_.number < against_->entries ? "they end before that" : "they differ")};
  }
  const bool tells_of_a_new_key = database
                                      .value<bool>(R"(
    SELECT 1 FROM events e, sealed_chain c
    WHERE e.kind = 'key_changed' AND c.record = 'event' AND c.id = e.id AND c.entry > ?)",
                                                   against_->entries)
                                      .has_value();
  if (!seal || seal->end.key == against_->key || tells_of_a_new_key) return std::nullopt;
  return flaw_of_file("unsigned",
                      "the records are signed by another key than the checkpoint, and no event tells of that");
}

// Nothing is added to the result until all has been read, since reading may have to give way and begin again.
void Verifier::conclude(Database& database, const std::optional<Seal>& seal,
                        const std::optional<proof::Checkpoint>& kept) {
  auto flaws = flaws_of_end(database, seal, kept);
  for (const auto& event : latest_events(database, {"seal_broken"})) {
    flaws.push_back({"changed", "event", event.id,
                     fmt::format("event {} records that {}", event.id, text::escaped(event.detail.value_or("")))});
  }
  if (const auto flaw = flaw_against(database, seal)) flaws.push_back(*flaw);
  const auto count = [&](const char* rows, auto... values) {
    return database.value<std::int64_t>(fmt::format("SELECT count(*) FROM {}", rows), values...).value_or(0);
  };
  result_.cycles = count("cycles") - count("cycles WHERE outcome IS NULL");
  result_.events = count("events");
  result_.sealed_late = count("cycles WHERE id <= ?", Backlog{database, Sealed::cycle}.last) +
                        count("events WHERE id <= ?", Backlog{database, Sealed::event}.last) - result_.unsealed;
  result_.breaks = latest_events(database, {"records_lost", "records_restored", "key_changed"});

  for (const auto& each : {strays_, flaws}) std::ranges::for_each(each, std::bind_front(&Verifier::add, this));
  result_.flaw_count += stray_count_ - std::ssize(strays_);
  if (seal) result_.checkpoint = seal->end.described();
  if (against_) result_.against = against_->described();
  result_.ok = result_.flaw_count == 0;
  result_.done = true;
}

void Verifier::add(Flaw flaw) {
  if (++result_.flaw_count <= std::int64_t{Verification::most_listed}) result_.flaws.push_back(std::move(flaw));
}

Verification verify_file(const std::filesystem::path& file, const std::optional<proof::Checkpoint>& against) {
  return with_file(file, [&](Database& database, bool is_sealed) -> Verification {
    if (!is_sealed) {
      return {
          .done = true,
          .flaw_count = 1,
          .flaws = {flaw_of_file("unsigned", "the file has no signature, as one from an earlier release has none")}};
    }
    Verifier verifier{against};
    while (!verifier.step(database).done) continue;
    return verifier.result();
  });
}

std::string seal_of_file(const std::filesystem::path& file) {
  return with_file(file, [](Database& database, bool is_sealed) { return is_sealed ? stored_seal(database) : ""; });
}

}  // namespace sterild::records
