#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace sterild {

// Why a request was turned down. The numbers and names are on the socket, and never change.
struct RefusalCode {
  int number;
  std::string_view name;
};

namespace refusals {
constexpr RefusalCode busy{1, "busy"};
constexpr RefusalCode door_open{2, "door_open"};
constexpr RefusalCode faulted{3, "faulted"};
constexpr RefusalCode cause_remains{4, "cause_remains"};
constexpr RefusalCode too_short{5, "too_short"};
constexpr RefusalCode too_long{6, "too_long"};
constexpr RefusalCode not_running{7, "not_running"};
constexpr RefusalCode not_paused{8, "not_paused"};
constexpr RefusalCode shutting_down{9, "shutting_down"};
constexpr RefusalCode unknown_program{10, "unknown_program"};
constexpr RefusalCode no_such_part{11, "no_such_part"};
constexpr RefusalCode not_simulated{12, "not_simulated"};
constexpr RefusalCode overloaded{13, "overloaded"};
constexpr RefusalCode does_not_fit{14, "does_not_fit"};
constexpr RefusalCode bad_settings{15, "bad_settings"};
constexpr RefusalCode no_dose_source{16, "no_dose_source"};
constexpr RefusalCode records_unavailable{17, "records_unavailable"};
constexpr RefusalCode no_such_cycle{18, "no_such_cycle"};
constexpr RefusalCode stale{19, "stale"};
constexpr RefusalCode no_light_detector{20, "no_light_detector"};
constexpr RefusalCode clock_not_synchronised{21, "clock_not_synchronised"};
constexpr RefusalCode guard_unsafe{22, "guard_unsafe"};
constexpr RefusalCode door_not_opened{23, "door_not_opened"};
constexpr RefusalCode not_allowed{24, "not_allowed"};
constexpr RefusalCode not_armed{25, "not_armed"};
// The gateway gives these two itself.
constexpr RefusalCode unreachable{26, "unreachable"};
constexpr RefusalCode no_credential{27, "no_credential"};

constexpr RefusalCode check_due{28, "check_due"};
constexpr RefusalCode bad_reference{29, "bad_reference"};
constexpr RefusalCode would_shorten{30, "would_shorten"};
constexpr RefusalCode not_commissioned{31, "not_commissioned"};
constexpr RefusalCode not_recorded{32, "not_recorded"};

// JSON-RPC's own.
constexpr RefusalCode parse_error{-32700, "parse_error"};
constexpr RefusalCode invalid_request{-32600, "invalid_request"};
constexpr RefusalCode method_not_found{-32601, "method_not_found"};
constexpr RefusalCode invalid_params{-32602, "invalid_params"};
constexpr RefusalCode internal_error{-32603, "internal_error"};
}  // namespace refusals

class Refused : public std::runtime_error {
 public:
  Refused(RefusalCode code, const std::string& message)
      : std::runtime_error{message}, number_{code.number}, name_{code.name} {}

  [[nodiscard]] RefusalCode code() const { return {number_, name_}; }

 private:
  int number_;
  std::string name_;  // a client may be given one that is not in the list above
};

}  // namespace sterild
