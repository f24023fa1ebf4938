#pragma once

#include <deque>

#include "daemon/proof/hash.hpp"
#include "daemon/records/store.hpp"
#include "daemon/records/verifier.hpp"
#include "daemon/reports/period_report.hpp"

namespace sterild {

// The files for an auditor, a piece at a time. The daemon makes each one itself, so that its key signs nothing that a
// client has written.
class Export {
 public:
  // The checkpoint and the last self-test are added to `cabinet` from the records.
  Export(protocol::PageRequest period, reports::Subject cabinet);

  // After an exception, the next step makes the same piece again.
  [[nodiscard]] protocol::ExportPiece step(records::Database& database, records::Store& store);

 private:
  struct Piece {
    std::string bytes;
    bool has_more = false;
  };
  struct File {
    std::string name;
    std::function<Piece(records::Database&)> next;
  };

  void plan_files(records::Database& database, const proof::SigningKey& key);
  [[nodiscard]] std::string read_me(const proof::SigningKey& key) const;

  protocol::PageRequest period_;
  reports::Subject cabinet_;
  records::Verifier verifier_;
  std::deque<File> files_;  // that are still to come
  bool is_planned_ = false;
  proof::Sha256 hash_;  // of the first of them so far
  std::string manifest_;
};

}  // namespace sterild
