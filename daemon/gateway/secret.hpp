#pragma once

#include <string>

#include "daemon/values/normalised_text.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {

// The password or token that is the file's one line, as any editor may have saved it. Throws hal::Error.
[[nodiscard]] inline std::string read_secret(const std::string& file) {
  auto secret = normalised_text(hal::read_file(file, 4096)).value_or("");
  while (secret.ends_with('\n')) secret.pop_back();
  if (secret.empty() || secret.find('\n') != std::string::npos)
    throw hal::Error{file + " must hold the password or token as its only line"};
  return secret;
}

}  // namespace sterild::gateway
