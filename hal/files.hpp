#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace sterild::hal {

// What can't be looked at counts as there, and so does a link that leads nowhere.
[[nodiscard]] bool may_exist(const std::filesystem::path& path);

// All of a file, pipe or device. Throws hal::Error, also as soon as there is more than `limit` bytes.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t limit);

// Creates or overwrites the file. Throws hal::Error.
void write_file(const std::filesystem::path& path, std::string_view content);

// Whatever happens, even a power cut, the file is afterwards either as it was or whole. The old content stays
// behind as FILE.spare, whose room the next replacement uses, so that one works on a full disk too. Throws hal::Error.
void replace_file_durably(const std::filesystem::path& path, std::string_view content);

}  // namespace sterild::hal
