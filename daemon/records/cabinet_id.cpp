#include "daemon/records/cabinet_id.hpp"

#include <fmt/core.h>

#include <random>

#include "daemon/records/set_aside.hpp"
#include "daemon/values/normalised_text.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::records {
namespace {

constexpr std::size_t id_length = 16;

// Someone may have put the file back from a note, with any editor.
std::optional<std::string> id_in(const std::filesystem::path& file) {
  constexpr std::size_t largest = 4096;
  std::error_code unknown;
  if ((!std::filesystem::is_regular_file(file, unknown) || std::filesystem::file_size(file, unknown) > largest) &&
      !unknown)
    return std::nullopt;
  auto text = text::ascii_lower(normalised_text(hal::read_file(file, largest)).value_or(""));
  std::erase_if(text, [](char byte) { return byte == ' ' || byte == '\t' || byte == '\n'; });
  const bool is_id = text.size() == id_length && text.find_first_not_of("0123456789abcdef") == std::string::npos;
  return is_id ? std::optional{text} : std::nullopt;
}

}  // namespace

CabinetId load_cabinet_id(const std::filesystem::path& file) {
  CabinetId made{random_id()};
  if (file.empty()) return made;
  try {
    if (hal::may_exist(file)) {
      if (const auto stored = id_in(file)) return {*stored};
      made.problem = fmt::format("the cabinet's id was damaged, and is kept as {}; the cabinet has a new id",
                                 set_aside(file).string());
    }
    hal::replace_file_durably(file, made.id + '\n');
  } catch (const hal::Error& error) {
    made.problem = fmt::format("the cabinet's id lasts only until the daemon is restarted ({})", error.what());
  }
  return made;
}

std::string random_id() { return fmt::format("{:08x}{:08x}", std::random_device{}(), std::random_device{}()); }

}  // namespace sterild::records
