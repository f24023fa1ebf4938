#include "daemon/api/filters.hpp"

#include <fmt/core.h>

#include "daemon/api/call.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

records::Filter page_filter(const protocol::PageRequest& request) {
  return {.limit = request.limit.value_or(50),
          .before = request.before,
          .after = request.after,
          .since = rpc::parsed("since", request.since, parse_start),
          .until = rpc::parsed("until", request.until, parse_end)};
}

// An empty text must not pass for no filter.
std::optional<std::string> sought(std::string_view parameter, const std::optional<std::string>& words) {
  if (words && text::trimmed(*words).empty()) throw rpc::bad_parameter(parameter, "is empty; give what to look for");
  return checked_line(parameter, words, 200);
}

}  // namespace

records::Filter filter_for(const protocol::HistoryRequest& request) {
  auto filter = page_filter(request);
  filter.outcome = request.outcome;
  filter.label = sought("label", request.label);
  filter.operator_name = sought("operator", request.operator_name);
  filter.is_unfinished = request.unfinished;
  return filter;
}

records::Filter filter_for(const protocol::EventsRequest& request) {
  auto filter = page_filter(request);
  filter.kind = request.kind;
  filter.cycle = request.cycle;
  filter.with_cycles = request.with_cycles;
  return filter;
}

std::optional<std::string> checked_line(std::string_view parameter, const std::optional<std::string>& text,
                                        std::size_t longest) {
  if (!text || text->find_first_not_of(' ') == std::string::npos) return std::nullopt;
  if (!text::is_printable(*text)) throw rpc::bad_parameter(parameter, "must be one line, with no control characters");
  if (text::decode(*text)->size() > longest)
    throw rpc::bad_parameter(parameter, fmt::format("may be {} characters at most", longest));
  return text;
}

}  // namespace sterild
