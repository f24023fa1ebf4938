#pragma once

#include <algorithm>
#include <string>

#include "daemon/settings/field.hpp"
#include "daemon/values/normalised_text.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {

// The password or token that is the file's one line, as any editor may have saved it. Throws hal::Error.
[[nodiscard]] inline std::string read_secret(const std::string& file) {
  auto secret = normalised_text(hal::read_file(file, 4096)).value_or("");
  secret.resize(
      std::min(secret.size(), secret.find('\n', secret.find_last_not_of(" \t\n"))));  // blank lines may follow
  if (secret.ends_with('\n')) secret.clear();
  if (secret.empty() || secret.find('\n') != std::string::npos)
    throw hal::Error{file + " must hold the password or token as its only line"};
  return secret;
}

// The path of a file that `read` accepts. Such a file is read again at each use, so a change to it needs no restart.
inline std::optional<std::string> checked_file(const settings::Field& field, std::string (*read)(const std::string&)) {
  auto path = field.text();
  try {
    if (path) read(path.emplace(field.beside_this_file(*path)));
  } catch (const hal::Error& error) {
    field.error(text::escaped(error.what()));
  }
  return path;
}

}  // namespace sterild::gateway
