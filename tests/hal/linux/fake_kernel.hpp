#pragma once

#include <map>
#include <string>
#include <vector>

#include "hal/file_descriptor.hpp"
#include "hal/gpio.hpp"
#include "tests/support/scratch.hpp"

namespace sterild::test {

// Stands in for the kernel's GPIO character devices under the real libgpiod, by replacing a few calls in this
// executable. libgpiod 1 and 2 each use their own version of the kernel's interface.
// libgpiod insists on character devices, so each chip is a link to a harmless one such as /dev/null.
class FakeKernel {
 public:
  struct Request {
    std::string consumer;
    std::vector<unsigned> offsets;
    std::vector<int> initial;  // empty for an input
    Pull pull = Pull::none;
  };

  static constexpr unsigned lines_a_chip = 54;

  FakeKernel();
  FakeKernel(const FakeKernel&) = delete;
  FakeKernel& operator=(const FakeKernel&) = delete;
  virtual ~FakeKernel();

  // The next gpiochipN, of three at most.
  void add_chip(const std::string& label);
  void send_edge(unsigned offset, hal::Edge edge);
  [[nodiscard]] std::string devices() const { return scratch_.path(); }

  std::vector<Request> requests;
  std::vector<std::vector<int>> writes;
  std::map<unsigned, std::string> held_by_others;
  std::map<unsigned, int> levels;
  bool denies_access = false;
  bool fails_io = false;

  // For the replaced calls. Nullopt leaves a call to the real kernel.
  [[nodiscard]] virtual std::optional<int> open(const std::string& path);
  [[nodiscard]] virtual std::optional<int> ioctl(int fd, unsigned long command, void* argument);

 protected:
  // The lines themselves. These go by the members above.
  [[nodiscard]] virtual std::optional<int> read_line(unsigned offset);
  virtual void drive_lines(const std::vector<unsigned>& offsets, const std::vector<int>& values, bool requested);
  // A descriptor for a line's edges; nullopt for the usual one, which send_edge() feeds.
  [[nodiscard]] virtual std::optional<int> open_edges(unsigned offset, bool second_version);

 private:
  struct Handle {
    std::vector<unsigned> offsets;
    hal::FileDescriptor kernel_end;
    std::vector<int> values;
    bool second_version = false;
  };

  int grant(Request request, int& fd, bool second_version = false);
  std::optional<int> ioctl_v2(int fd, unsigned long command, void* argument);

  Scratch scratch_;
  std::vector<std::string> labels_;
  std::map<int, Handle> handles_;
};

}  // namespace sterild::test
