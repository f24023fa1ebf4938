#include "hal/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>

#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild::hal {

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
  const FileDescriptor file{::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)};
  do {
    const auto count = file ? ::write(file.get(), content.data(), content.size()) : -1;
    if (const int error_number = errno; count < 0) throw failure(error_number, "write " + path.string());
    content.remove_prefix(static_cast<std::size_t>(count));
  } while (!content.empty());
}

void replace_file_durably(const std::filesystem::path& path, std::string_view content) {
  const auto check = [&](int result) {
    if (const int error_number = errno; result < 0) throw failure(error_number, "write " + path.string());
  };
  const auto sync = [&](const std::filesystem::path& what) {
    const FileDescriptor file{::open(what.c_str(), O_RDONLY | O_CLOEXEC)};
    check(file ? ::fsync(file.get()) : -1);
  };
  const auto draft = path.string() + ".new";
  write_file(draft, content);
  sync(draft);
  check(::rename(draft.c_str(), path.c_str()));
  sync(path.parent_path() / ".");
}

}  // namespace sterild::hal
