#include "hal/file_descriptor.hpp"

#include <unistd.h>

#include "hal/error.hpp"

namespace sterild::hal {

FileDescriptor::~FileDescriptor() {
  if (fd_ >= 0) ::close(fd_);
}

FileDescriptor checked(int fd, const char* act) {
  if (fd < 0) throw failure(errno, act);
  return FileDescriptor{fd};
}

}  // namespace sterild::hal
