#include "daemon/protocol/unix_socket.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>

namespace sterild {
namespace {

int with_address(int (*call)(int, const sockaddr*, socklen_t), const hal::FileDescriptor& socket,
                 const std::filesystem::path& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.empty()) return ENOENT;
  if (path.native().size() >= sizeof address.sun_path) return ENAMETOOLONG;
  path.native().copy(&address.sun_path[0], sizeof address.sun_path);
  return call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 ? 0 : errno;
}

}  // namespace

int bind_to(const hal::FileDescriptor& socket, const std::filesystem::path& path) {
  return with_address(::bind, socket, path);
}

int connect_to(const hal::FileDescriptor& socket, const std::filesystem::path& path) {
  return with_address(::connect, socket, path);
}

hal::FileDescriptor unix_socket(int flags) {
  return hal::checked(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0), "create a socket");
}

}  // namespace sterild
