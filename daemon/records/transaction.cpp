#include "daemon/records/transaction.hpp"

#include <fmt/core.h>

namespace sterild::records {
namespace {

// Keeps its statements from one record to the next.
class Appender {
 public:
  explicit Appender(const Transaction& transaction)
      : end_{transaction.end},
        digests_{transaction.database},
        last_digest_{transaction.database.query(
            "SELECT digest FROM sealed_chain WHERE record = ? AND id = ? AND entry <= ? ORDER BY entry DESC LIMIT 1")},
        // An entry beyond the signed end is not ours. Its record shows as changed or inserted once it is gone.
        insert_{transaction.database.query("INSERT OR REPLACE INTO sealed_chain VALUES (?, ?, ?, ?, ?)")} {}

  [[nodiscard]] std::optional<std::string> sealed_digest(Sealed kind, std::int64_t id) {
    if (!last_digest_.anew(name_of(kind), id, end_.entries).next_row()) return std::nullopt;
    return last_digest_.take<Blob>().bytes;
  }

  void append(Sealed kind, std::int64_t id) {
    const auto digest = digests_.of(kind, id);
    if (!digest || digest == sealed_digest(kind, id)) return;
    const Entry entry{++end_.entries, std::string{name_of(kind)}, id, *digest};
    end_.hash = entry.hash_after(end_.hash);
    insert_.anew(entry.number, entry.record, id, Blob{entry.digest}, Blob{end_.hash}).next_row();
  }

 private:
  proof::Checkpoint& end_;
  Digests digests_;
  Statement last_digest_;
  Statement insert_;
};

constexpr std::array older_kinds{Sealed::cycle, Sealed::event};

}  // namespace

void Transaction::seal(Sealed kind, std::int64_t id) const { Appender{*this}.append(kind, id); }

void Transaction::seal_older(const std::function<bool()>& must_give_way) const {
  constexpr int records_at_a_time = 250;
  Appender appender{*this};
  for (const auto kind : older_kinds) {
    Backlog backlog{database, kind};
    if (backlog.done >= backlog.last) continue;
    auto next = database.query(fmt::format("SELECT min(id) FROM {} WHERE id > ? AND id <= ?", table_of(kind)));
    for (int count = 0; count < records_at_a_time && backlog.done < backlog.last; ++count) {
      next.anew(backlog.done, backlog.last).next_row();
      backlog.done = next.take<std::optional<std::int64_t>>().value_or(backlog.last);
      if (!appender.sealed_digest(kind, backlog.done)) appender.append(kind, backlog.done);
      if (must_give_way()) break;
    }
    database.change("INSERT OR REPLACE INTO state VALUES (?, ?)", fmt::format("sealed_{}", table_of(kind)),
                    backlog.done);
  }
}

bool has_older_to_seal(Database& database) {
  return std::ranges::any_of(older_kinds, [&](Sealed kind) {
    const Backlog backlog{database, kind};
    return backlog.done < backlog.last;
  });
}

}  // namespace sterild::records
