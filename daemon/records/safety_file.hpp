#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "daemon/records/safety_state.hpp"
#include "daemon/records/state_files.hpp"

namespace sterild::records {

// The file that holds the safety state. Any call may block on the disk.
class SafetyFile {
 public:
  // Reads the file. Where there is none yet, it takes over from records of schema 1 or begins afresh, and writes one.
  SafetyFile(const StateFiles& files, const std::string& cabinet_id);

  // The worst case, if the state should exist and could not be read.
  [[nodiscard]] const SafetyState& found() const { return found_; }
  [[nodiscard]] const std::optional<std::string>& why_lost() const { return why_lost_; }
  // The faults that an earlier daemon latched.
  [[nodiscard]] cycle::Faults stored_faults() const { return why_lost_ ? cycle::Faults{} : found_.latched; }

  // Whether there is no file yet, because writing what was found has failed.
  [[nodiscard]] bool is_unwritten() const { return is_unwritten_; }

  // Replaces the file atomically. If that fails, it takes the outdated file out of use and throws hal::Error.
  void write(const SafetyState& state);

 private:
  void find(const std::filesystem::path& records);
  void distrust_beside_foreign_records(const std::filesystem::path& records, const std::string& cabinet_id);
  void compare_ledger_with_copy(const std::filesystem::path& records);
  [[nodiscard]] std::filesystem::path outdated_name() const { return file_.string() + ".outdated"; }
  // This empty file is there while the state has a commissioning, and tells of it if the records can't.
  [[nodiscard]] std::filesystem::path mark_name() const { return file_.string() + ".commissioned"; }

  std::filesystem::path file_;
  SafetyState found_;
  std::optional<std::string> why_lost_;
  bool is_unwritten_ = false;
  bool is_unreadable_ = false;  // an unreadable file is left alone until there is something to write
};

}  // namespace sterild::records
