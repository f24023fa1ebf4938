#include "tests/hal/linux/fake_kernel.hpp"

#include <fmt/core.h>
#include <linux/fcntl.h>
#include <linux/gpio.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <span>
#include <tuple>

#include "tests/hal/linux/edge_record.hpp"

namespace sterild::test {
namespace {

namespace fs = std::filesystem;

FakeKernel* installed = nullptr;  // system calls have no `this`

struct Device {
  std::string_view name;
  std::string_view numbers;
};
constexpr auto stand_ins = std::to_array<Device>({{"null", "1:3\n"}, {"zero", "1:5\n"}, {"full", "1:7\n"}});

const Device* described_by(const std::string& path) {
  const auto* found = std::ranges::find_if(stand_ins, [&](const Device& device) {
    return path == fmt::format("/sys/bus/gpio/devices/{}/dev", device.name);
  });
  return found == stand_ins.end() ? nullptr : found;
}

std::size_t chip_behind(int fd) {
  const auto name = fs::read_symlink(fmt::format("/proc/self/fd/{}", fd)).filename().string();
  return static_cast<std::size_t>(std::ranges::find(stand_ins, name, &Device::name) - stand_ins.begin());
}

int fail(int error_number) {
  errno = error_number;
  return -1;
}

Pull pull_of(unsigned flags) {
  if ((flags & GPIOHANDLE_REQUEST_BIAS_PULL_UP) != 0) return Pull::up;
  return (flags & GPIOHANDLE_REQUEST_BIAS_PULL_DOWN) != 0 ? Pull::down : Pull::none;
}

FakeKernel::Request request_of(const gpio_v2_line_request& asked) {
  FakeKernel::Request request{&asked.consumer[0], {&asked.offsets[0], &asked.offsets[asked.num_lines]}, {}};
  if ((asked.config.flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP) != 0) request.pull = Pull::up;
  if ((asked.config.flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN) != 0) request.pull = Pull::down;
  for (const auto& [attribute, mask] : std::span{&asked.config.attrs[0], asked.config.num_attrs}) {
    if (attribute.id != GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) continue;
    for (unsigned line = 0; line < asked.num_lines; ++line)
      request.initial.push_back(static_cast<int>((attribute.values & mask) >> line & 1U));
  }
  return request;
}

}  // namespace

FakeKernel::FakeKernel() { installed = this; }

FakeKernel::~FakeKernel() { installed = nullptr; }

void FakeKernel::add_chip(const std::string& label) {
  fs::create_symlink(fs::path{"/dev"} / stand_ins.at(labels_.size()).name,
                     scratch_.path(fmt::format("gpiochip{}", labels_.size())));
  labels_.push_back(label);
}

void FakeKernel::send_edge(unsigned offset, hal::Edge edge) {
  for (const auto& [fd, handle] : handles_) {
    if (handle.offsets.front() != offset) continue;
    const auto bytes = edge_record(edge, handle.second_version);
    std::ignore = ::write(handle.kernel_end.get(), bytes.data(), bytes.size());
  }
}

std::optional<int> FakeKernel::read_line(unsigned offset) {
  return fails_io ? std::nullopt : std::optional{levels[offset]};
}

void FakeKernel::drive_lines(const std::vector<unsigned>& /*offsets*/, const std::vector<int>& values, bool requested) {
  if (!requested) writes.push_back(values);
}

std::optional<int> FakeKernel::open_edges(unsigned /*offset*/, bool /*second_version*/) { return std::nullopt; }

std::optional<int> FakeKernel::open(const std::string& path) {
  if (denies_access && path.starts_with(devices())) return fail(EACCES);
  const auto* device = described_by(path);
  if (device == nullptr) return std::nullopt;
  const int fd = ::memfd_create("dev", 0);
  std::ignore = ::pwrite(fd, device->numbers.data(), device->numbers.size(), 0);
  return fd;
}

int FakeKernel::grant(Request request, int& fd, bool second_version) {
  if (std::ranges::max(request.offsets) >= lines_a_chip) return fail(EINVAL);
  if (std::ranges::any_of(request.offsets, [&](unsigned offset) { return held_by_others.contains(offset); }))
    return fail(EBUSY);
  std::array ends{open_edges(request.offsets.front(), second_version).value_or(-1), -1};
  if (ends[0] < 0 && ::pipe(ends.data()) < 0) return -1;
  if (!request.initial.empty()) drive_lines(request.offsets, request.initial, true);
  fd = ends[0];
  handles_[fd] = {request.offsets, hal::FileDescriptor{ends[1]}, request.initial, second_version};
  requests.push_back(std::move(request));
  return 0;
}

std::optional<int> FakeKernel::ioctl(int fd, unsigned long command, void* argument) {
  switch (command) {
    case GPIO_GET_CHIPINFO_IOCTL: {
      auto& info = *static_cast<gpiochip_info*>(argument);
      fmt::format("gpiochip{}", chip_behind(fd)).copy(&info.name[0], sizeof info.name - 1);
      labels_.at(chip_behind(fd)).copy(&info.label[0], sizeof info.label - 1);
      info.lines = lines_a_chip;
      return 0;
    }
    case GPIO_GET_LINEINFO_IOCTL: {
      auto& info = *static_cast<gpioline_info*>(argument);
      if (const auto held = held_by_others.find(info.line_offset); held != held_by_others.end()) {
        info.flags = GPIOLINE_FLAG_KERNEL;
        held->second.copy(&info.consumer[0], sizeof info.consumer - 1);
      }
      return 0;
    }
    case GPIO_GET_LINEHANDLE_IOCTL: {
      auto& asked = *static_cast<gpiohandle_request*>(argument);
      return grant({&asked.consumer_label[0],
                    {&asked.lineoffsets[0], &asked.lineoffsets[asked.lines]},
                    {&asked.default_values[0], &asked.default_values[asked.lines]},
                    pull_of(asked.flags)},
                   asked.fd);
    }
    case GPIO_GET_LINEEVENT_IOCTL: {
      auto& asked = *static_cast<gpioevent_request*>(argument);
      if (asked.eventflags != GPIOEVENT_REQUEST_BOTH_EDGES) return fail(EINVAL);
      return grant({&asked.consumer_label[0], {asked.lineoffset}, {}, pull_of(asked.handleflags)}, asked.fd);
    }
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL: {
      if (fails_io) return fail(EIO);
      const auto& data = *static_cast<gpiohandle_data*>(argument);
      const auto& offsets = handles_.at(fd).offsets;
      drive_lines(offsets, {&data.values[0], &data.values[offsets.size()]}, false);
      return 0;
    }
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL: {
      const auto level = read_line(handles_.at(fd).offsets.front());
      if (!level) return fail(EIO);
      static_cast<gpiohandle_data*>(argument)->values[0] = static_cast<__u8>(*level);
      return 0;
    }
    default: return ioctl_v2(fd, command, argument);
  }
}

std::optional<int> FakeKernel::ioctl_v2(int fd, unsigned long command, void* argument) {
  switch (command) {
    case GPIO_V2_GET_LINEINFO_IOCTL: {
      auto& info = *static_cast<gpio_v2_line_info*>(argument);
      if (info.offset >= lines_a_chip) return fail(EINVAL);
      if (const auto held = held_by_others.find(info.offset); held != held_by_others.end()) {
        info.flags = GPIO_V2_LINE_FLAG_USED;
        held->second.copy(&info.consumer[0], sizeof info.consumer - 1);
      }
      return 0;
    }
    case GPIO_V2_GET_LINE_IOCTL: {
      auto& asked = *static_cast<gpio_v2_line_request*>(argument);
      constexpr __u64 both_edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
      if ((asked.config.flags & GPIO_V2_LINE_FLAG_INPUT) != 0 && (asked.config.flags & both_edges) != both_edges)
        return fail(EINVAL);
      return grant(request_of(asked), asked.fd, true);
    }
    case GPIO_V2_LINE_SET_VALUES_IOCTL: {
      if (fails_io) return fail(EIO);
      const auto& [bits, mask] = *static_cast<gpio_v2_line_values*>(argument);
      auto& values = handles_.at(fd).values;
      for (std::size_t line = 0; line < values.size(); ++line) {
        if ((mask >> line & 1U) != 0) values[line] = static_cast<int>(bits >> line & 1U);
      }
      drive_lines(handles_.at(fd).offsets, values, false);
      return 0;
    }
    case GPIO_V2_LINE_GET_VALUES_IOCTL: {
      const auto level = read_line(handles_.at(fd).offsets.front());
      if (!level) return fail(EIO);
      static_cast<gpio_v2_line_values*>(argument)->bits = static_cast<__u64>(*level);
      return 0;
    }
    default: return std::nullopt;
  }
}

// The assembler names make these the process's own calls, whatever the C library's headers declare.
int replaced_open(const char* path, int flags, unsigned mode) __asm__("open");
int replaced_access(const char* path, int mode) __asm__("access");
int replaced_ioctl(int fd, unsigned long command, void* argument) __asm__("ioctl");
char* replaced_realpath(const char* path, char* resolved) __asm__("realpath");

// Their names in a library that was built with 64-bit offsets or times.
[[gnu::alias("open")]] int replaced_open64(const char* path, int flags, unsigned mode) __asm__("open64");
[[gnu::alias("ioctl")]] int replaced_ioctl64(int fd, unsigned long command, void* argument) __asm__("__ioctl_time64");

char* replaced_realpath(const char* path, char* resolved) {
  const bool is_subsystem = installed != nullptr && std::string_view{path}.starts_with("/sys/dev/char/");
  char* result = is_subsystem ? ::strdup("/sys/bus/gpio") : ::canonicalize_file_name(path);
  if (result == nullptr || resolved == nullptr) return result;
  std::memcpy(resolved, result, std::strlen(result) + 1);
  std::free(result);
  return resolved;
}

int replaced_open(const char* path, int flags, unsigned mode) {
  if (const auto result = installed != nullptr ? installed->open(path) : std::nullopt) return *result;
  return static_cast<int>(::syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode));
}

int replaced_access(const char* path, int mode) {
  if (installed != nullptr && described_by(path) != nullptr) return 0;
  return static_cast<int>(::syscall(SYS_faccessat, AT_FDCWD, path, mode));
}

int replaced_ioctl(int fd, unsigned long command, void* argument) {
  if (const auto result = installed != nullptr ? installed->ioctl(fd, command, argument) : std::nullopt) return *result;
  return static_cast<int>(::syscall(SYS_ioctl, fd, command, argument));
}

}  // namespace sterild::test
