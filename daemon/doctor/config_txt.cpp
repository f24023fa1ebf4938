#include "daemon/doctor/config_txt.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "daemon/values/normalised_text.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::doctor {
namespace {

constexpr std::size_t longest_config_line = 98;  // the firmware ignores the rest

// The model filters that each board passes, between spaces. The first name that a board's own begins with counts.
constexpr auto board_filters = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"500", " pi5 pi500 "},
    {"5", " pi5 "},
    {"400", " pi4 pi400 "},
    {"4", " pi4 "},
    {"3 Model A Plus", " pi3 pi3+ "},
    {"3 Model B Plus", " pi3 pi3+ "},
    {"3", " pi3 "},
    {"2", " pi2 "},
    {"Zero 2", " pi0 pi0w pi02 "},
    {"Zero W", " pi0 pi0w "},
    {"Zero", " pi0 "},
    {"Compute Module 5", " pi5 cm5 "},
    {"Compute Module 4S", " pi4 cm4s "},
    {"Compute Module 4", " pi4 cm4 "},
    {"Compute Module 3 Plus", " pi3 pi3+ cm3+ "},
    {"Compute Module 3", " pi3 cm3 "},
    {"Compute Module Rev", " pi1 cm1 "},
    {"Model", " pi1 "},
});

class ConfigReader {
 public:
  explicit ConfigReader(const Machine& machine) : machine_{machine} {
    const bool is_older = !machine.has(config_.file) && machine.has("/boot/config.txt");
    if (is_older && is_stub(machine.read("/boot/config.txt"))) {
      doubt(
          "the boot partition is not mounted, so config.txt has not been checked, and /boot/config.txt is only a note",
          "mount it with `sudo mount /boot/firmware`, and run `sudo sterilctl doctor` again");
      return;
    }
    if (is_older) config_.file = "/boot/config.txt";
    config_.was_read = machine.has(config_.file) && read(config_.file, config_.file);
  }

  [[nodiscard]] const ConfigTxt& config() const { return config_; }

 private:
  enum class Passes : std::uint8_t { no, maybe, yes };

  // Since bookworm, the old place has a few sentences that point to the new one. People add lines to it even so.
  static bool is_stub(const std::string& text) {
    return std::ranges::any_of(split_list(text, '\n'), [](const std::string& line) {
      return line.find("/boot/firmware") < line.find_first_of("#=");
    });
  }

  void doubt(const std::string& message, const std::string& remedy) {
    config_.doubts.push_back({"config_txt", Diagnosis::Verdict::warning, message, remedy});
  }

  // NOLINTNEXTLINE(misc-no-recursion): `open_` keeps a file from including itself
  bool read(const std::string& file, const std::string& named_at) {
    std::optional<std::string> text;
    try {
      if (std::ranges::count(open_, file) > 0) throw hal::Error{file + " includes itself"};
      const auto bytes = hal::read_file(machine_.at(file), std::size_t{1} << 20U);
      if (bytes.find('\0') == std::string::npos) text = normalised_text(bytes);
      if (!text) throw hal::Error{file + " is not plain text, and the firmware can't read UTF-16"};
    } catch (const hal::Error& error) {
      doubt(fmt::format("{}: {}", named_at, error.what()), "correct that, and run `sudo sterilctl doctor` again");
      return false;
    }

    open_.push_back(file);
    std::istringstream lines{*text};
    int number = 0;
    for (std::string whole; std::getline(lines, whole);) {
      const auto place = fmt::format("{}:{}", file, ++number);
      const std::string line{text::trimmed(whole.substr(0, std::min(whole.find('#'), longest_config_line)))};
      if (line.starts_with('[')) {
        take_filter(text::ascii_lower(line.substr(1, line.find(']') - 1)));
      } else if (passes() != Passes::no && !line.empty()) {
        const auto end = std::min(line.find_first_of("= \t"), line.size());
        const auto name = text::ascii_lower(line.substr(0, end));
        const auto value = line.substr(std::min(line.find_first_not_of("= \t", end), line.size()));
        if (name == "include") {
          read((std::filesystem::path{config_.file}.parent_path() / std::filesystem::path{value}.relative_path())
                   .lexically_normal(),
               place);
        } else {
          config_.lines.push_back({place, name, value, passes() == Passes::yes});
        }
      }
    }
    open_.pop_back();
    return true;
  }

  // A filter replaces the last one of its own type, and joins those of other types.
  void take_filter(const std::string& filter) {
    if (filter == "all") return filters_.clear();
    if (filter == "none" || filter == "tryboot") {
      filters_[filter] = filter == "none" ? Passes::no : Passes::maybe;
    } else if (filter.starts_with("pi") || filter.starts_with("cm")) {
      filters_["model"] = passes_model(filter);
    } else if (filter.starts_with("board-type")) {
      filters_["model"] = Passes::maybe;
    } else {
      filters_["other"] = Passes::maybe;
    }
  }

  [[nodiscard]] Passes passes_model(const std::string& filter) const {
    for (const auto model = machine_.model(); const auto& [board, filters] : board_filters) {
      if (model.starts_with(fmt::format("Raspberry Pi {}", board)))
        return filters.find(' ' + filter + ' ') != std::string_view::npos ? Passes::yes : Passes::no;
    }
    return Passes::maybe;
  }

  [[nodiscard]] Passes passes() const {
    auto least = Passes::yes;
    for (const auto& [type, verdict] : filters_) least = std::min(least, verdict);
    return least;
  }

  const Machine& machine_;
  ConfigTxt config_{"/boot/firmware/config.txt"};
  std::map<std::string, Passes> filters_;
  std::vector<std::string> open_;
};

}  // namespace

ConfigTxt read_config_txt(const Machine& machine) { return ConfigReader{machine}.config(); }

std::vector<std::string> split_list(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream rest{text};
  for (std::string part; std::getline(rest, part, separator);) parts.emplace_back(text::trimmed(part));
  return parts;
}

}  // namespace sterild::doctor
