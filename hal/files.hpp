#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "hal/file_descriptor.hpp"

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

// The new name is on the disk when this returns. Throws hal::Error.
void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to);

// A file that takes its name only once all of it is on the disk. Until then, any file of that name stays as it was.
// All functions throw hal::Error.
class WholeFile {
 public:
  enum class Readers : std::uint8_t { owner, owner_and_group, everyone };

  explicit WholeFile(const std::filesystem::path& path, Readers readers = Readers::owner_and_group);
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;
  ~WholeFile();

  void append(std::string_view bytes);
  void finish();

 private:
  std::filesystem::path path_;
  std::string partial_;  // the name that it has meanwhile, where the file system needs one
  FileDescriptor file_;
};

}  // namespace sterild::hal
