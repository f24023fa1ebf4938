#pragma once

#include <filesystem>

#include "daemon/api/peer.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/time.hpp"

// What only one daemon may have at a time. The locks die with their process, so a crash leaves nothing in the way.
// All throw hal::Error.
namespace sterild {

// Creates the state directory if need be, and locks it against other daemons while the returned descriptor is open.
[[nodiscard]] hal::FileDescriptor claim_state_dir(const std::filesystem::path& directory);

// A directory that only this user can enter, for a place that others can write to, such as /tmp.
void make_private_dir(const std::filesystem::path& directory);

// A listening socket of mode 0660, removed on destruction.
class SocketClaim {
 public:
  SocketClaim(std::filesystem::path path, SocketKind kind);
  SocketClaim(const SocketClaim&) = delete;
  SocketClaim& operator=(const SocketClaim&) = delete;
  ~SocketClaim();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] SocketKind kind() const { return kind_; }
  [[nodiscard]] hal::FileDescriptor take_listener() { return std::move(listener_); }
  // When the socket was last bound to its path.
  [[nodiscard]] Instant listening_since() const { return listening_since_; }

  // Whether the file at the path is still this socket.
  [[nodiscard]] bool is_in_place() const;
  // Claims the path, with a new listener.
  void claim();

 private:
  std::filesystem::path path_;
  SocketKind kind_;
  hal::FileDescriptor lock_;
  hal::FileDescriptor listener_;
  hal::FileDescriptor file_;  // held open, so that no other file can get the socket's inode number
  Instant listening_since_;
};

}  // namespace sterild
