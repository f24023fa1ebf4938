#pragma once

#include <cstdint>
#include <filesystem>

#include "daemon/proof/checkpoint.hpp"
#include "daemon/protocol/records.hpp"

namespace sterild::records {

struct LastIds {
  std::int64_t cycle = 0;
  std::int64_t event = 0;
  std::optional<proof::Checkpoint> checkpoint;  // the chain's end, by which an older copy of the records is noticed

  bool operator==(const LastIds&) const = default;
  void each_field(json::Fields& field) {
    field("cycle", cycle);
    field("event", event);
    auto text = checkpoint ? std::optional{checkpoint->text()} : std::nullopt;
    field.if_set("checkpoint", text);
    if (text && field.is_reading()) checkpoint = proof::checkpoint_in(*text);
    // Half of the range is left for the records to come.
    if (std::max(cycle, event) > protocol::highest_id / 2) throw std::invalid_argument{"an id is too high"};
  }
};

// The highest ids that the history has ever shown. They are kept outside it, so that no id is given twice when the
// history begins anew or is restored from a backup. Any call may block on the disk.
class LastIdsFile {
 public:
  // With an empty path, they last as long as the process.
  explicit LastIdsFile(std::filesystem::path file) : file_{std::move(file)} {}

  // A file that is missing or damaged counts as zeros, and the history itself then supplies the ids.
  [[nodiscard]] const LastIds& get();

  // What can't be saved now is saved by a later call.
  void raise_to(const LastIds& ids);

 private:
  std::filesystem::path file_;
  bool was_read_ = false;
  LastIds highest_;
  LastIds saved_;
};

}  // namespace sterild::records
