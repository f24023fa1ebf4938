// A USB serial adapter that is wedged makes close() wait. Here it waits for every terminal, until the test lets it go.

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>

#include "daemon/loop/asio_loop.hpp"
#include "hal/file_descriptor.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace {

std::atomic<bool> is_wedged = false;
std::atomic<int> waiting_closes = 0;

}  // namespace

int replaced_close(int fd) __asm__("close");
int replaced_close(int fd) {
  if (is_wedged && ::isatty(fd) == 1) {
    ++waiting_closes;
    EXPECT_TRUE(sterild::test::eventually([] { return !is_wedged; })) << "the test's own thread is waiting";
    --waiting_closes;
  }
  return static_cast<int>(::syscall(SYS_close, fd));
}

namespace sterild {
namespace {

TEST(SerialPort, NeitherHoldsUpItsOwnerNorStaysLockedWhileItIsSlowToClose) {
  const hal::FileDescriptor master{::posix_openpt(O_RDWR | O_NOCTTY)};
  std::array<char, 64> name{};
  ASSERT_TRUE(::unlockpt(master.get()) == 0 && ::ptsname_r(master.get(), name.data(), name.size()) == 0);
  const auto open_and_close = [&] {
    AsioLoop loop;
    const auto port = loop.open_serial(
        name.data(), 115200, [&](std::string_view /*bytes*/) { loop.stop(); },
        [&](const std::string& why) { ADD_FAILURE() << why, loop.stop(); });
    ASSERT_EQ(::write(master.get(), "x", 1), 1);
    loop.run();
    is_wedged = true;
  };
  open_and_close();
  open_and_close();
  EXPECT_TRUE(test::eventually([] { return waiting_closes == 2; }));
  is_wedged = false;
  EXPECT_TRUE(test::eventually([] { return waiting_closes == 0; }));
}

}  // namespace
}  // namespace sterild
