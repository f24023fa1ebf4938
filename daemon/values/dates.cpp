#include "daemon/values/dates.hpp"

#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <iomanip>
#include <sstream>
#include <stdexcept>

#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

using std::chrono::system_clock;

constexpr const char* utc_format = "%Y-%m-%dT%H:%M:%SZ";
constexpr const char* day_format = "%Y-%m-%d";
// A WallTime overflows in the year after this.
constexpr int latest_year = 2261;
constexpr std::time_t seconds_a_day = 86400;

std::string written(const std::tm& fields, const char* format) {
  std::ostringstream text;
  text << std::put_time(&fields, format);
  return text.str();
}

// `midnight` is that day's start in UTC. Where the clocks change at midnight, mktime() may choose the second of two
// midnights, so the moment is searched for.
std::time_t first_second_of_local_day(std::time_t midnight) {
  auto before = midnight - 2 * seconds_a_day;
  auto within = midnight + 2 * seconds_a_day;
  while (within - before > 1) {
    const auto middle = before + (within - before) / 2;
    std::tm fields{};
    (middle + ::localtime_r(&middle, &fields)->tm_gmtoff >= midnight ? within : before) = middle;
  }
  return within;
}

WallTime parse_bound(const std::string& text, int past,
                     const char* otherwise = " is not a date; write it like 2030-01-31, or 2030-01-31T08:00:00Z") {
  const bool is_day = text.find('T') == std::string::npos;
  const auto* format = is_day ? day_format : utc_format;
  std::tm fields{};
  ::strptime(text.c_str(), format, &fields);
  const auto utc = ::timegm(&fields);  // timegm() also normalises, so 30 February fails the comparison
  if (written(fields, format) != text || fields.tm_year < 70 || fields.tm_year > latest_year - 1900)
    throw std::invalid_argument{text::quote(text) + otherwise};
  return system_clock::from_time_t(is_day ? first_second_of_local_day(utc + past * seconds_a_day) : utc + past);
}

}  // namespace

std::string format_utc(WallTime time) {
  const auto seconds = system_clock::to_time_t(time);
  std::tm fields{};
  return written(*::gmtime_r(&seconds, &fields), utc_format);
}

std::string format_local(WallTime time) {
  const auto seconds = system_clock::to_time_t(time);
  std::tm fields{};
  return written(*::localtime_r(&seconds, &fields), "%Y-%m-%d %H:%M:%S");
}

std::string local_zone_name() {
  const char* chosen = ::secure_getenv("TZ");
  std::error_code unknown;
  std::string name = chosen != nullptr ? chosen : std::filesystem::read_symlink("/etc/localtime", unknown).string();
  if (name.starts_with(':')) name.erase(0, 1);
  constexpr std::string_view folder = "zoneinfo/";
  if (const auto at = name.find(folder); at != std::string::npos) name.erase(0, at + folder.size());
  return text::escaped(name);
}

std::chrono::seconds local_offset(WallTime time) {
  const auto seconds = system_clock::to_time_t(time);
  std::tm fields{};
  return 1s * ::localtime_r(&seconds, &fields)->tm_gmtoff;
}

std::string format_offset(WallTime time) {
  const auto seconds = system_clock::to_time_t(time);
  std::tm fields{};
  return written(*::localtime_r(&seconds, &fields), "UTC%z").insert(6, ":");
}

WallTime parse_utc(const std::string& text) {
  const auto* otherwise = " is not a UTC time; write it like 2030-01-31T08:00:00Z";
  if (text.find('T') == std::string::npos) throw std::invalid_argument{text::quote(text) + otherwise};
  return parse_bound(text, 0, otherwise);
}

WallTime parse_start(const std::string& text) { return parse_bound(text, 0); }

WallTime parse_end(const std::string& text) { return parse_bound(text, 1); }

}  // namespace sterild
