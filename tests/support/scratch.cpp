#include "tests/support/scratch.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <thread>

#include "hal/error.hpp"
#include "hal/time.hpp"

namespace sterild::test {

Scratch::Scratch() {
  std::string name = "/tmp/sterild-test-XXXXXX";  // short, since a socket's path is limited
  if (::mkdtemp(name.data()) == nullptr) throw hal::failure(errno, "make a temporary directory");
  directory_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(directory_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& content) const {
  std::ofstream{path(name), std::ios::binary} << content;
  return path(name);
}

std::string read_file(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream{path, std::ios::binary}.rdbuf();
  return content.str();
}

bool eventually(const std::function<bool()>& condition) {
  const auto give_up_at = std::chrono::steady_clock::now() + 30s;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > give_up_at) return false;
    std::this_thread::sleep_for(5ms);
  }
  return true;
}

}  // namespace sterild::test
