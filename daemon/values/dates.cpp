#include "daemon/values/dates.hpp"

#include <ctime>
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

std::string written(const std::tm& fields, const char* format) {
  std::ostringstream text;
  text << std::put_time(&fields, format);
  return text.str();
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
  fields.tm_mday += past;
  fields.tm_isdst = -1;
  return system_clock::from_time_t(is_day ? std::mktime(&fields) : utc + past);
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

WallTime parse_utc(const std::string& text) {
  const auto* otherwise = " is not a UTC time; write it like 2030-01-31T08:00:00Z";
  if (text.find('T') == std::string::npos) throw std::invalid_argument{text::quote(text) + otherwise};
  return parse_bound(text, 0, otherwise);
}

WallTime parse_start(const std::string& text) { return parse_bound(text, 0); }

WallTime parse_end(const std::string& text) { return parse_bound(text, 1); }

}  // namespace sterild
