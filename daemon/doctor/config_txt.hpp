#pragma once

#include <string>
#include <vector>

#include "daemon/doctor/machine.hpp"

namespace sterild::doctor {

// A Raspberry Pi's config.txt as its firmware reads it: with the included files in their places, and without the lines
// that a filter keeps from this board.
struct ConfigTxt {
  struct Line {
    std::string place;  // FILE:LINE
    std::string name;
    std::string value;
    bool is_certain = true;  // false under a filter that can't be judged from here, such as [gpio4=1]
  };

  std::string file;  // where it is, or where a present-day system would have it
  bool was_read = false;
  std::vector<Line> lines;
  std::vector<Diagnosis> doubts;  // about files and lines that could not be read as meant
};

[[nodiscard]] ConfigTxt read_config_txt(const Machine& machine);

// The parts of a list, without the blanks around each.
[[nodiscard]] std::vector<std::string> split_list(const std::string& text, char separator = ',');

}  // namespace sterild::doctor
