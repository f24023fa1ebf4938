#pragma once

#include "daemon/records/queries.hpp"

// Requests for records, and people's texts, checked. All throw Refused, which names the parameter.
namespace sterild {

[[nodiscard]] records::Filter filter_for(const protocol::HistoryRequest& request);
[[nodiscard]] records::Filter filter_for(const protocol::EventsRequest& request);

// One line of at most that many characters. A blank text is none.
[[nodiscard]] std::optional<std::string> checked_line(std::string_view parameter,
                                                      const std::optional<std::string>& text, std::size_t longest);
[[nodiscard]] inline std::optional<std::string> checked_label(const std::optional<std::string>& label) {
  return checked_line("label", label, 200);
}
[[nodiscard]] inline std::optional<std::string> checked_operator(const std::optional<std::string>& name) {
  return checked_line("operator", name, 64);
}

}  // namespace sterild
