#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace sterild::test {

// A temporary directory.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(const std::string& name = "") const { return directory_ / name; }

  // Returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path directory_;
};

[[nodiscard]] std::string read_file(const std::string& path);

// Waits in real time for another thread or process. The limit only keeps a failing test from hanging.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

}  // namespace sterild::test
