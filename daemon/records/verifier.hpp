#pragma once

#include "daemon/records/chain.hpp"

namespace sterild::records {

// Checks the records against their chain, in steps between which they may be written. It holds nothing open meanwhile,
// and its memory does not grow with the records.
class Verifier {
 public:
  explicit Verifier(std::optional<proof::Checkpoint> against = {}) : against_{std::move(against)} {}

  // `kept` is the chain's end as the daemon last left it. After GaveWay, the next step goes on where this one stopped.
  // Damage is a flaw, so that finding it never has the file set aside; any other error is thrown.
  const protocol::Verification& step(Database& database, const std::optional<proof::Checkpoint>& kept = {});

  void set_has_unsaved(bool has_any) { result_.has_unsaved = has_any; }
  [[nodiscard]] const protocol::Verification& result() const { return result_; }

 private:
  void look_for_strays(Database& database);
  // Returns whether it has come to the chain's end.
  bool follow_chain(Database& database, const std::optional<Seal>& seal);
  void take(const Entry& entry, const std::string& hash, const char* problem);
  void conclude(Database& database, const std::optional<Seal>& seal, const std::optional<proof::Checkpoint>& kept);
  [[nodiscard]] std::vector<protocol::Flaw> flaws_of_end(Database& database, const std::optional<Seal>& seal,
                                                         const std::optional<proof::Checkpoint>& kept) const;
  [[nodiscard]] std::optional<protocol::Flaw> flaw_against(Database& database, const std::optional<Seal>& seal) const;
  void add(protocol::Flaw flaw);

  std::optional<proof::Checkpoint> against_;
  protocol::Verification result_;

  std::size_t searched_tables_ = 0;
  std::optional<std::int64_t> searched_id_;
  std::vector<protocol::Flaw> strays_;  // the first few
  std::int64_t stray_count_ = 0;

  std::optional<std::int64_t> last_read_;
  Entry last_sound_;  // the last that is within the chain's signed length
  std::string last_hash_;
};

// For a file that no daemon need have open. Both throw std::runtime_error if it can't be read.
[[nodiscard]] protocol::Verification verify_file(const std::filesystem::path& file,
                                                 const std::optional<proof::Checkpoint>& against);
[[nodiscard]] std::string seal_of_file(const std::filesystem::path& file);

}  // namespace sterild::records
