#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace sterild::records {

// Tells this cabinet from all others, whatever it is named.
struct CabinetId {
  std::string id;
  std::optional<std::string> problem;  // why the id is not the stored one, or will not last
};

// Reads the id from its file, or makes one and stores it there. With an empty path, the id lasts as long as the
// process.
[[nodiscard]] CabinetId load_cabinet_id(const std::filesystem::path& file);

// Sixteen hexadecimal digits.
[[nodiscard]] std::string random_id();

}  // namespace sterild::records
