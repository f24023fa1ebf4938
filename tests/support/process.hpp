#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "tests/support/scratch.hpp"

namespace sterild::test {

constexpr const char* sterild = STERILD_BINARY_DIR "/sterild";
constexpr const char* sterilctl = STERILD_BINARY_DIR "/sterilctl";
constexpr const char* sterild_gateway = STERILD_BINARY_DIR "/sterild-gateway";

using Arguments = std::vector<std::string>;

struct Finished {
  int code = 0;  // 128 and the signal, if one ended it
  std::string out;
  std::string err;
};

[[nodiscard]] inline long open_descriptors(const std::string& list = "/proc/self/fd") {
  return std::distance(std::filesystem::directory_iterator{list}, {});
}

// A child whose output goes to files. It is killed if it is still running at the end of the test.
class Process {
 public:
  explicit Process(Arguments arguments);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] std::string proc(const std::string& name) const { return "/proc/" + std::to_string(id_) + "/" + name; }
  [[nodiscard]] std::string out_file() const { return scratch_.path("out"); }
  [[nodiscard]] std::string out() const { return read_file(out_file()); }
  [[nodiscard]] std::string err() const { return read_file(scratch_.path("err")); }
  [[nodiscard]] long descriptors() const { return open_descriptors(proc("fd")); }
  [[nodiscard]] bool running();

  void signal(int number) const;
  Finished wait();

 private:
  Scratch scratch_;
  pid_t id_ = 0;
  std::optional<int> code_;
};

// A number in a status file under /proc.
[[nodiscard]] long status_field(const std::string& path, const std::string& name);

inline Finished run(Arguments arguments) { return Process{std::move(arguments)}.wait(); }

[[nodiscard]] inline Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace sterild::test
