#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "daemon/proof/keys.hpp"

namespace sterild::records {

// The cabinet's signing key, which is made when it is first needed. The file names its cabinet, so that a copy of a
// card gets a key of its own along with its id. Any call may block on the disk, and none fails.
class KeyFile {
 public:
  // With an empty path, the key lasts as long as the process.
  KeyFile(std::filesystem::path file, std::string cabinet_id)
      : file_{std::move(file)}, cabinet_id_{std::move(cabinet_id)} {}

  // A new key that can't be saved now is saved by a later call.
  [[nodiscard]] const proof::SigningKey& get();

 private:
  void load();
  void save();

  std::filesystem::path file_;
  std::string cabinet_id_;
  std::optional<proof::SigningKey> key_;
  std::optional<std::string> unsaved_seed_;
};

}  // namespace sterild::records
