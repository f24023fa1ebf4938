#include "daemon/records/key_file.hpp"

#include <sstream>

#include "daemon/records/set_aside.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::records {

const proof::SigningKey& KeyFile::get() {
  if (!key_) load();
  if (!key_) key_.emplace(unsaved_seed_.emplace(proof::SigningKey::new_seed()));
  if (unsaved_seed_ && !file_.empty()) save();
  return *key_;
}

void KeyFile::load() try {
  if (!std::filesystem::is_regular_file(file_)) return;
  std::string cabinet;
  std::string seed;
  std::istringstream{hal::read_file(file_, 1024)} >> cabinet >> seed;
  if (cabinet == cabinet_id_) key_.emplace(from_hexadecimal(seed));
} catch (const std::exception& /*damaged*/) {  // NOLINT(bugprone-empty-catch): the chain tells of the new key
}

void KeyFile::save() try {
  if (hal::may_exist(file_)) set_aside(file_);
  hal::WholeFile file{file_, hal::WholeFile::Readers::owner};
  file.append(cabinet_id_ + ' ' + to_hexadecimal(*unsaved_seed_) + '\n');
  file.finish();
  unsaved_seed_.reset();
} catch (const hal::Error& /*error*/) {  // NOLINT(bugprone-empty-catch)
  // The records, on the same disk, give the warning.
}

}  // namespace sterild::records
