#include "hal/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild::hal {
namespace {

void write_all(const FileDescriptor& file, std::string_view content, const std::filesystem::path& path) {
  do {
    const auto count = file ? ::write(file.get(), content.data(), content.size()) : -1;
    if (const int error_number = errno; count < 0) throw failure(error_number, "write " + path.string());
    content.remove_prefix(static_cast<std::size_t>(count));
  } while (!content.empty());
}

}  // namespace

bool may_exist(const std::filesystem::path& path) {
  struct stat status {};
  return ::lstat(path.c_str(), &status) == 0 || errno != ENOENT;
}

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
  const FileDescriptor file{::open(path.c_str(), O_RDONLY | O_CLOEXEC)};
  std::string content;
  std::array<char, 4096> buffer{};
  while (content.size() <= limit) {
    const auto count = file ? ::read(file.get(), buffer.data(), buffer.size()) : -1;
    if (const int error_number = errno; count < 0) throw failure(error_number, "read " + path.string());
    if (count == 0) return content;
    content.append(buffer.data(), static_cast<std::size_t>(count));
  }
  throw Error{fmt::format("cannot read {}: it is larger than {} KiB", path.string(), limit / 1024)};
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  write_all(FileDescriptor{::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)}, content, path);
}

void replace_file_durably(const std::filesystem::path& path, std::string_view content) {
  const auto check = [&](int result) {
    if (const int error_number = errno; result < 0) throw failure(error_number, "write " + path.string());
  };
  const auto spare = path.string() + ".spare";
  const FileDescriptor file{::open(spare.c_str(), O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666)};
  write_all(file, content, spare);
  check(::ftruncate(file.get(), static_cast<off_t>(content.size())));
  check(::fsync(file.get()));
  // Exchanging fails where there is no file yet, and on some file systems.
  if (::renameat2(AT_FDCWD, spare.c_str(), AT_FDCWD, path.c_str(), RENAME_EXCHANGE) < 0)
    check(::rename(spare.c_str(), path.c_str()));
  const FileDescriptor directory{::open((path.parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC)};
  check(directory ? ::fsync(directory.get()) : -1);
}

}  // namespace sterild::hal
