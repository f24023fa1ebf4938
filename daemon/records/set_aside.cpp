#include "daemon/records/set_aside.hpp"

#include <fmt/core.h>

#include "hal/error.hpp"

namespace sterild::records {

std::filesystem::path set_aside(const std::filesystem::path& file) {
  std::error_code error;
  std::string name;
  int number = 0;
  do {
    name = fmt::format("{}.damaged-{}", file.string(), ++number);
  } while (std::filesystem::exists(name, error));

  std::filesystem::rename(file, name, error);
  if (error) throw hal::failure(error.value(), "set aside the damaged " + file.string());
  return name;
}

}  // namespace sterild::records
