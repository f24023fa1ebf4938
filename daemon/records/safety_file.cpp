#include "daemon/records/safety_file.hpp"

#include <fmt/core.h>

#include "daemon/records/backup.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/set_aside.hpp"
#include "daemon/records/take_over.hpp"
#include "daemon/values/quoting.hpp"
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

// How the records show that they come from another card, if they do. A backup names its cabinet. A plain copy gives
// itself away if its lamp is older than this state's, which has never been replaced. Records that can't be read just
// now show nothing.
std::optional<std::string> foreign_origin_of(const std::filesystem::path& records, const std::string& cabinet_id,
                                             const Usage& usage) try {
  if (std::error_code unknown; !std::filesystem::is_regular_file(records, unknown)) return std::nullopt;
  Database database{records, Database::Access::read_despite_locks};
  if (const auto origin = origin_of(database); origin && origin->cabinet_id != cabinet_id)
    return text::escaped(origin->description);
  if (usage.lamp_fitted_at || usage.lamp_age_is_unknown) return std::nullopt;
  constexpr auto lost_in_a_power_cut = 1min;
  const auto age = database.value<std::chrono::milliseconds>("SELECT lamp_ms FROM cycles ORDER BY id DESC LIMIT 1");
  if (age.value_or(0ms) <= std::chrono::floor<std::chrono::milliseconds>(usage.lamp_time) + lost_in_a_power_cut)
    return std::nullopt;
  return fmt::format("a cabinet with {:.1f} lamp hours", std::chrono::duration<double, std::ratio<3600>>{*age}.count());
} catch (const DatabaseError& /*error*/) {
  return std::nullopt;
}

}  // namespace

SafetyFile::SafetyFile(const StateFiles& files, const std::string& cabinet_id) : file_{files.safety} {
  if (file_.empty()) return;
  try {
    find(files.records);
    distrust_beside_foreign_records(files.records, cabinet_id);
  } catch (const std::exception& error) {
    found_ = found_.distrusted();
    why_lost_ = fmt::format("the safety state in {} is lost: {}", file_.string(), error.what());
  }
  compare_ledger_with_copy(files.records);
}

// If the state is lost and the records can't be read either, it may have had a commissioning.
void SafetyFile::compare_ledger_with_copy(const std::filesystem::path& records) {
  auto stored = found_.ledger;
  stored.is_lost = stored.is_lost || (!stored.commissioning && hal::may_exist(mark_name()));
  try {
    if (std::error_code unknown; !std::filesystem::is_regular_file(records, unknown))
      throw std::runtime_error{"no file"};
    Database database{records, Database::Access::read_despite_locks};
    found_.ledger = stored.beside(ledger_copy(database));
  } catch (const std::exception& /*unreadable*/) {
    found_.ledger.is_lost = stored.is_lost || why_lost_;
  }
}

void SafetyFile::find(const std::filesystem::path& records) {
  const bool exists = hal::may_exist(file_);
  if (exists) {
    is_unreadable_ = true;
    found_ = read_safety_file(file_);
    is_unreadable_ = false;
  }
  // A file that could not even be renamed is still there, beside an empty one of this name.
  if (hal::may_exist(outdated_name())) throw std::invalid_argument{"the last daemon could not save it"};
  if (exists) return;
  if (hal::may_exist(records)) found_ = take_over_from(records);
  try {
    hal::replace_file_durably(file_, to_text(found_));
  } catch (const hal::Error& /*error*/) {
    is_unwritten_ = true;
  }
}

// After a card has died, the new card's state says that the lamp is new and that nothing has gone wrong. Records from
// another card show that to be mere ignorance. It is saved at once, since a backup is about to lose its origin.
void SafetyFile::distrust_beside_foreign_records(const std::filesystem::path& records, const std::string& cabinet_id) {
  const auto origin = foreign_origin_of(records, cabinet_id, found_.usage);
  if (!origin) return;
  found_ = found_.distrusted();
  compare_ledger_with_copy(records);
  why_lost_ = fmt::format(
      "the records are from {}; this card's safety state knows nothing of that cabinet's faults or lamp, or of a "
      "commissioning that they lack",
      *origin);
  write(found_);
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
    if (!state.ledger.has_or_had_commissioning()) std::filesystem::remove(mark_name(), error);
    if (state.ledger.commissioning && !hal::may_exist(mark_name())) hal::write_file(mark_name(), "");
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
