#include "daemon/protocol/remote.hpp"

#include <fmt/core.h>

#include "daemon/protocol/methods.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::protocol {

Reach reach_of(std::string_view method) {
  using namespace methods;
  const auto is = [&](const auto&... listed) { return ((method == listed.name) || ...); };
  if (is(info, status, subscribe, programs, history, methods::cycle, events, lamp, metrics, panel, dose, dose_plan,
         settings, checkpoint, verify))
    return Reach::views;
  if (is(next)) return Reach::labels;
  if (is(stop, pause)) return Reach::darkens;
  if (is(start, resume)) return Reach::lights;
  return method.starts_with("sim.") ? Reach::simulates : Reach::none;
}

Refused out_of_reach(std::string_view method) {
  return {refusals::not_allowed, text::quote(method) + " is not among the methods that the network may call"};
}

void check_vouched_name(std::string_view name) {
  if (name.find_first_not_of(' ') == std::string_view::npos || !text::is_printable(name) ||
      text::decode(name)->size() > Voucher::longest_name)
    throw std::invalid_argument{fmt::format("a name is one line of 1 to {} characters", Voucher::longest_name)};
}

}  // namespace sterild::protocol
