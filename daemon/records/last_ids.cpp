#include "daemon/records/last_ids.hpp"

#include <algorithm>

#include "daemon/values/normalised_text.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::records {

const LastIds& LastIdsFile::get() try {
  if (!std::exchange(was_read_, true) && std::filesystem::is_regular_file(file_))
    highest_ = saved_ =
        json::read<LastIds>(json::Value::parse(normalised_text(hal::read_file(file_, 1024)).value_or("")));
  return highest_;
} catch (const std::exception& /*damaged*/) {
  return highest_;
}

void LastIdsFile::raise_to(const LastIds& ids) try {
  // Every write signs the chain's end anew, but only another end is worth saving.
  const auto& kept = get().checkpoint;
  const bool has_moved = !kept || (ids.checkpoint && ids.checkpoint->hash != kept->hash);
  highest_ = {std::max(highest_.cycle, ids.cycle), std::max(highest_.event, ids.event),
              has_moved ? ids.checkpoint : kept};
  if (highest_ == saved_ || file_.empty()) return;
  hal::replace_file_durably(file_, json::write(highest_).line() + '\n');
  saved_ = highest_;
} catch (const hal::Error& /*error*/) {  // NOLINT(bugprone-empty-catch)
  // The history, which has just been written, holds the same ids. So this must not fail a cycle's record.
}

}  // namespace sterild::records
