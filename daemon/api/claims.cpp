#include "daemon/api/claims.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

#include "daemon/protocol/paths.hpp"
#include "daemon/protocol/unix_socket.hpp"
#include "hal/error.hpp"

namespace sterild {
namespace {

namespace fs = std::filesystem;

constexpr mode_t owner_and_group = 0660;

// The thing being claimed, for messages.
struct Subject {
  std::string_view kind;
  const fs::path& path;
  std::string_view option;

  [[nodiscard]] hal::Error failure(int error_number) const {
    return hal::failure(error_number, fmt::format("use the {} {}", kind, path.string()),
                        fmt::format("choose another with {}", option));
  }
  [[nodiscard]] hal::Error taken(std::string_view by) const {
    return hal::Error{fmt::format("{} is already using the {} {}; stop it, or choose another with {}", by, kind,
                                  path.string(), option)};
  }
};

void make_directories(const fs::path& directory, const Subject& subject) {
  std::error_code error;
  if (!directory.empty()) fs::create_directories(directory, error);
  if (error) throw subject.failure(error.value());
}

// Only the owner can open a lock file, since whoever holds it keeps the daemon from starting.
hal::FileDescriptor lock(const fs::path& path, int flags, const Subject& subject) {
  hal::FileDescriptor file{::open(path.c_str(), flags | O_RDONLY | O_CLOEXEC, S_IRUSR | S_IWUSR)};
  if (file && ::flock(file.get(), LOCK_EX | LOCK_NB) == 0) return file;
  throw errno == EWOULDBLOCK ? subject.taken("another sterild") : subject.failure(errno);
}

bool is_at(const hal::FileDescriptor& file, const fs::path& path) {
  struct stat held {};
  struct stat named {};
  return file && ::fstat(file.get(), &held) == 0 && ::lstat(path.c_str(), &named) == 0 && held.st_dev == named.st_dev &&
         held.st_ino == named.st_ino;
}

void remove_stale_socket(const Subject& subject) {
  std::error_code ignored;
  const auto status = fs::symlink_status(subject.path, ignored);
  if (!fs::exists(status)) return;
  if (!fs::is_socket(status)) {
    throw hal::Error{fmt::format("{} exists and is not a socket; move it, or choose another with {}",
                                 subject.path.string(), subject.option)};
  }
  const int error_number = connect_to(unix_socket(SOCK_NONBLOCK), subject.path);
  if (error_number == 0 || error_number == EAGAIN) throw subject.taken("another program");
  if (error_number != ECONNREFUSED) throw subject.failure(error_number);
  fs::remove(subject.path, ignored);
}

}  // namespace

hal::FileDescriptor claim_state_dir(const fs::path& directory) {
  const Subject subject{"state directory", directory, "--state-dir"};
  make_directories(directory, subject);
  return lock(directory, O_DIRECTORY, subject);
}

void make_private_dir(const fs::path& directory) {
  ::mkdir(directory.c_str(), S_IRWXU);
  if (paths::is_private(directory)) return;
  throw hal::Error{
      fmt::format("{} is not a private directory of this user; remove it, or give --socket", directory.string())};
}

SocketClaim::SocketClaim(fs::path path, SocketKind kind) : path_{std::move(path)}, kind_{kind} { claim(); }

SocketClaim::~SocketClaim() {
  if (is_in_place()) ::unlink(path_.c_str());
}

bool SocketClaim::is_in_place() const { return is_at(file_, path_); }

void SocketClaim::claim() {
  const Subject subject{"socket", path_, kind_ == SocketKind::remote ? "--remote-socket" : "--socket"};
  make_directories(path_.parent_path(), subject);
  if (const auto name = path_.string() + ".lock"; !is_at(lock_, name))
    lock_ = lock(name, O_CREAT | O_NOFOLLOW, subject);
  remove_stale_socket(subject);

  listener_ = unix_socket();
  if (const int error_number = bind_to(listener_, path_)) throw subject.failure(error_number);
  listening_since_ = std::chrono::steady_clock::now();
  // Nobody can connect before listen(), so the mode is right in time.
  if (::chmod(path_.c_str(), owner_and_group) < 0 || ::listen(listener_.get(), SOMAXCONN) < 0)
    throw subject.failure(errno);
  file_ = hal::FileDescriptor{::open(path_.c_str(), O_PATH | O_CLOEXEC)};
  if (!file_) throw subject.failure(errno);
}

}  // namespace sterild
