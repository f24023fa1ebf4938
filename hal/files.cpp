#include "hal/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "hal/error.hpp"

namespace sterild::hal {
namespace {

void write_all(const FileDescriptor& file, std::string_view content, const std::filesystem::path& path) {
  do {
    const auto count = file ? ::write(file.get(), content.data(), content.size()) : -1;
    if (const int error_number = errno; count < 0) throw failure(error_number, "write " + path.string());
    content.remove_prefix(static_cast<std::size_t>(count));
  } while (!content.empty());
}

void check_write(int result, const std::filesystem::path& path) {
  if (const int error_number = errno; result < 0) throw failure(error_number, "write " + path.string());
}

void sync_directory_of(const std::filesystem::path& path) {
  const FileDescriptor directory{::open((path.parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC)};
  check_write(directory ? ::fsync(directory.get()) : -1, path);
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
  const auto check = [&](int result) { check_write(result, path); };
  const auto spare = path.string() + ".spare";
  const FileDescriptor file{::open(spare.c_str(), O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666)};
  write_all(file, content, spare);
  check(::ftruncate(file.get(), static_cast<off_t>(content.size())));
  check(::fsync(file.get()));  // NOLINT(clang-analyzer-unix.StdCLibraryFunctions): write_all() found it open
  // Exchanging fails where there is no file yet, and on some file systems.
  if (::renameat2(AT_FDCWD, spare.c_str(), AT_FDCWD, path.c_str(), RENAME_EXCHANGE) < 0)
    check(::rename(spare.c_str(), path.c_str()));
  sync_directory_of(path);
}

void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to) {
  check_write(::rename(from.c_str(), to.c_str()), to);
  sync_directory_of(to);
}

// A file with no name leaves nothing behind, even if this process is killed. FAT and NFS can't make one.
WholeFile::WholeFile(const std::filesystem::path& path, Readers readers) : path_{path} {
  std::error_code unknown;
  if (may_exist(path)) {
    if (!std::filesystem::is_regular_file(path, unknown))
      throw Error{
          fmt::format("cannot write {}: it is a directory, a device or a broken link; name a file", path.string())};
    path_ = std::filesystem::canonical(path, unknown);  // a link stays, and its target is replaced
  }
  partial_ = (path_.parent_path() / fmt::format(".sterild-{}.partial", ::getpid())).string();
  ::unlink(partial_.c_str());
  const mode_t mode = readers == Readers::owner ? 0600 : 0640;
  file_ = FileDescriptor{::open((path_.parent_path() / ".").c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode)};
  if (!file_) file_ = FileDescriptor{::open(partial_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)};
  check_write(file_ ? 0 : -1, path_);
  // This holds whatever the umask. FAT refuses it, and has no need of it.
  if (const int fd = file_.get(); readers == Readers::everyone && fd >= 0) ::fchmod(fd, 0644);
}

WholeFile::~WholeFile() { ::unlink(partial_.c_str()); }

void WholeFile::append(std::string_view bytes) { write_all(file_, bytes, path_); }

void WholeFile::finish() {
  check_write(::fsync(file_.get()), path_);
  if (!may_exist(partial_)) {
    const auto unnamed = fmt::format("/proc/self/fd/{}", file_.get());
    check_write(::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, partial_.c_str(), AT_SYMLINK_FOLLOW), path_);
  }
  rename_durably(partial_, path_);
}

}  // namespace sterild::hal
