#pragma once

#include "daemon/records/key_file.hpp"
#include "daemon/records/transaction.hpp"

namespace sterild::records {

// Writes the records so that they are sealed in the same transaction. It never signs over a change that someone else
// has made without first recording that as an event; and so too a restore, a loss and a new key.
class Sealer {
 public:
  Sealer(std::filesystem::path key_file, const std::string& cabinet_id)
      : key_{std::move(key_file), cabinet_id}, cabinet_id_{cabinet_id} {}

  [[nodiscard]] const proof::SigningKey& key() { return key_.get(); }

  // Call this whenever the file has been opened anew.
  void forget() { known_.reset(); }

  // `loss` says what became of the records that this file has replaced, if that is not on record yet. Returns the
  // chain's end. Throws DatabaseError.
  proof::Checkpoint write(Database& database, const LastIds& used, const Stamp& now,
                          const std::optional<std::string>& loss, const std::function<void(const Transaction&)>& work);

  // Alters a copy of the records, and seals it again if its seal was sound.
  void alter_copy(Database& copy, WallTime now, const std::function<void()>& work);

 private:
  // The seal as this daemon left it. While no other program has written to the file, nothing needs examining.
  struct Known {
    Seal seal;
    std::string text;
    std::int64_t data_version = 0;
  };

  void sign(Database& database, Known& known, WallTime now, bool has_grown);

  KeyFile key_;
  std::string cabinet_id_;
  std::optional<Known> known_;
};

}  // namespace sterild::records
