#pragma once

#include <filesystem>

namespace sterild::records {

// The paths of the safety state and the records. With empty paths, both are kept in memory only.
struct StateFiles {
  std::filesystem::path safety;
  std::filesystem::path records;
  std::filesystem::path last_ids;
  std::filesystem::path key;
};

}  // namespace sterild::records
