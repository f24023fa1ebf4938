#include "daemon/records/safety_file.hpp"

#include <fmt/core.h>

#include "daemon/records/set_aside.hpp"
#include "daemon/records/take_over.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::records {
namespace {

constexpr std::size_t largest_safety_file = std::size_t{64} * 1024;

SafetyState read_safety_file(const std::filesystem::path& file) {
  // Opening a pipe would wait for ever.
  if (std::error_code unknown; !std::filesystem::is_regular_file(file, unknown) && !unknown)
    throw std::invalid_argument{"it is not a file"};
  return parse_safety_state(hal::read_file(file, largest_safety_file));
}

}  // namespace

SafetyFile::SafetyFile(const StateFiles& files) : file_{files.safety} {
  if (file_.empty()) return;
  try {
    find(files.records);
  } catch (const std::exception& error) {
    found_ = SafetyState::worst_case();
    why_lost_ = fmt::format("the safety state in {} is lost: {}", file_.string(), error.what());
  }
}

void SafetyFile::find(const std::filesystem::path& records) {
  if (hal::may_exist(file_)) {
    is_unreadable_ = true;
    found_ = read_safety_file(file_);
    is_unreadable_ = false;
    return;
  }
  if (hal::may_exist(outdated_name())) throw std::invalid_argument{"the last daemon could not save it"};
  if (hal::may_exist(records)) found_ = take_over_from(records);
  try {
    hal::replace_file_durably(file_, to_text(found_));
  } catch (const hal::Error& /*error*/) {
    is_unwritten_ = true;
  }
}

void SafetyFile::write(const SafetyState& state) {
  if (file_.empty()) return;
  std::error_code error;
  try {
    if (is_unreadable_ && hal::may_exist(file_)) set_aside(file_);
    is_unreadable_ = false;
    hal::replace_file_durably(file_, to_text(state));
    is_unwritten_ = false;
    std::filesystem::remove(outdated_name(), error);
  } catch (const hal::Error& /*failure*/) {
    if (is_unwritten_ && state == found_) throw;  // the next daemon will find the same again
    // The next daemon must not take the outdated file for the present state. Renaming and removing both work on a full
    // disk.
    if (!is_unreadable_) std::filesystem::rename(file_, outdated_name(), error);
    if (error && !hal::may_exist(outdated_name())) hal::write_file(outdated_name(), "");
    throw;
  }
}

}  // namespace sterild::records
