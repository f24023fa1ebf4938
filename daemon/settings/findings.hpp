#pragma once

#include <functional>
#include <string>
#include <vector>

#include "daemon/settings/setting.hpp"

namespace sterild::settings {

// Something wrong, or unwise, at a place in the file.
struct Finding {
  int line = 0;  // from 1; 0 for the file as a whole
  int column = 0;
  std::string key;
  std::string message;
};

struct Findings {
  std::string file;
  std::vector<Finding> errors;
  std::vector<Finding> warnings;
  Setting declared;
  std::list<Setting> undeclared;                   // what Field::peek() has looked at
  std::vector<std::function<void()>> last_checks;  // which wait until every key has been asked for
};

// A line each, in the order of the file: `sterild.yaml:14:20: displays[1].e: cause; way out`.
[[nodiscard]] std::vector<std::string> describe(std::vector<Finding> findings, const std::string& file);

}  // namespace sterild::settings
