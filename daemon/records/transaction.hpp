#pragma once

#include "daemon/records/chain.hpp"
#include "daemon/records/last_ids.hpp"

namespace sterild::records {

// A reading of the wall clock.
struct Stamp {
  WallTime at;
  bool clock_synchronised = false;
};

// What a change to the records works with. The Sealer makes one, and signs the chain's end afterwards.
struct Transaction {
  Database& database;
  const LastIds& used;  // a new row's id is above these, and above those in the database
  proof::Checkpoint& end;

  // Gives the record an entry in the chain, unless its last entry says the same.
  void seal(Sealed kind, std::int64_t id) const;

  // Seals a few of the records that are older than the chain, and stops early if it must give way.
  void seal_older(const std::function<bool()>& must_give_way) const;
};

[[nodiscard]] bool has_older_to_seal(Database& database);

}  // namespace sterild::records
