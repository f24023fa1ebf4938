#include "daemon/records/sealer.hpp"

#include <fmt/core.h>

#include "daemon/records/backup.hpp"
#include "daemon/records/cabinet_id.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::records {
namespace {

// What a file says of itself, when it is new to this daemon or another program has written to it.
class Examination {
 public:
  Examination(Database& database, const LastIds& used, const std::optional<std::string>& loss,
              const proof::PublicKey& own_key)
      : database_{database} {
    read_seal();
    explain_gap(used.checkpoint, loss);
    if (const auto& key = seal.end.key; !key.bytes.empty() && key != own_key) {
      add("key_changed", fmt::format("the records were signed by the key {} of cabinet {}, and are now signed by {}",
                                     key.fingerprint(), seal.end.cabinet, own_key.fingerprint()));
    }
  }

  Seal seal;
  std::vector<protocol::EventRecord> events;

 private:
  void add(const char* kind, std::string detail) { events.push_back({.kind = kind, .detail = std::move(detail)}); }

  void read_seal() {
    if (const auto sound = Seal::parse(stored_seal(database_))) {
      seal = *sound;
      for (const auto part : seal.changed_parts(database_))
        add("seal_broken", fmt::format("{} was changed by another program", part));
    } else if (is_unsealed(database_)) {
      database_.change(R"(INSERT OR REPLACE INTO state VALUES
        ('late_cycles', (SELECT coalesce(max(id), 0) FROM cycles)), ('sealed_cycles', 0),
        ('late_events', (SELECT coalesce(max(id), 0) FROM events)), ('sealed_events', 0))");
    } else {
      add("seal_broken", "the signature of the records was changed or removed by another program");
      seal.end.entries = database_
                             .value<std::int64_t>("SELECT max(entry) FROM sealed_chain WHERE entry BETWEEN 1 AND ?",
                                                  protocol::highest_id / 2)
                             .value_or(0);
      seal.end.hash = stored_hash(database_, seal.end.entries).value();
    }
  }

  [[nodiscard]] bool reaches(const proof::Checkpoint& kept) const {
    if (kept.entries >= seal.end.entries) return kept.entries == seal.end.entries && kept.hash == seal.end.hash;
    return stored_hash(database_, kept.entries) == kept.hash;
  }

  // `kept` is the chain's end as this card last knew it.
  void explain_gap(const std::optional<proof::Checkpoint>& kept, const std::optional<std::string>& loss) {
    const auto gap = !kept || reaches(*kept)
                         ? ""
                         : fmt::format("; the records that this replaced had reached entry {} at {}", kept->entries,
                                       format_utc(kept->at));
    const auto origin = take_origin(database_);
    if (loss) add("records_lost", *loss);
    if (origin) return add("records_restored", "from " + origin->description + gap);
    if (loss || gap.empty()) return;
    if (last_ids_in(database_) == LastIds{}) return add("records_lost", "the history begins anew" + gap);
    add("records_restored", "from a copy of the file that is not a backup" + gap);
  }

  Database& database_;
};

}  // namespace

proof::Checkpoint Sealer::write(Database& database, const LastIds& used, const Stamp& now,
                                const std::optional<std::string>& loss,
                                const std::function<void(const Transaction&)>& work) {
  const auto& own_key = key().public_key();
  Known known;
  database.transaction([&] {
    const auto rows_before = database.rows_changed();
    known = {.text = stored_seal(database), .data_version = *database.value<std::int64_t>("PRAGMA data_version")};
    const bool is_familiar = known_ && known_->text == known.text && known_->data_version == known.data_version;
    std::optional<Examination> found;
    known.seal = is_familiar ? known_->seal : found.emplace(database, used, loss, own_key).seal;

    const auto entries_before = known.seal.end.entries;
    const Transaction transaction{database, used, known.seal.end};
    for (const auto& event : found ? found->events : std::vector<protocol::EventRecord>{})
      save_event(transaction, EventRow{random_id(), event}.dated(now));
    work(transaction);
    if (database.rows_changed() != rows_before)
      sign(database, known, now.at, !is_familiar || known.seal.end.entries != entries_before);
  });
  return known_.emplace(std::move(known)).seal.end;
}

void Sealer::alter_copy(Database& copy, WallTime now, const std::function<void()>& work) {
  const auto seal = Seal::parse(stored_seal(copy));
  const bool is_sound = seal && seal->end.key == key().public_key() && seal->changed_parts(copy).empty();
  work();
  if (!is_sound) return;
  Known known{*seal};
  sign(copy, known, now, false);
}

// A start must not wait for the lamp's whole life to be hashed, so what can't have changed keeps its digest.
void Sealer::sign(Database& database, Known& known, WallTime now, bool has_grown) {
  auto& [end, digests] = known.seal;
  for (std::size_t place = 0; place < loose_parts.size(); ++place) {
    const auto& part = loose_parts[place];
    if (has_grown || !part.changes_only_with_entries) digests[place] = part.digest(database);
  }
  end.cabinet = cabinet_id_;
  end.at = now;
  end.sign(key());
  known.text = known.seal.signed_text(key());
  database.change("INSERT OR REPLACE INTO state VALUES ('seal', ?)", known.text);
}

}  // namespace sterild::records
