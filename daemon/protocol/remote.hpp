#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "daemon/protocol/refused.hpp"
#include "daemon/values/json_fields.hpp"

// What is particular to the remote socket.
namespace sterild::protocol {

// What a method can do from afar.
enum class Reach : std::uint8_t { none, views, labels, darkens, lights, simulates };

// A method that is not listed here has no reach, so a new one is refused until someone decides otherwise.
[[nodiscard]] Reach reach_of(std::string_view method);
[[nodiscard]] Refused out_of_reach(std::string_view method);

// Who asks, as the gateway says. It is the member `by` of a request. The daemon can't check it, and only records it.
struct Voucher {
  enum class Means : std::uint8_t { web, mqtt };
  static constexpr std::size_t longest_name = 64;

  Means means{};
  std::string name;
  void each_field(json::Fields& field) {
    field("means", means);
    field("name", name);
  }
};

constexpr std::string_view name_of(Voucher::Means means) { return nth_word(means, {"web", "mqtt"}); }

// Throws std::invalid_argument unless the name may be vouched for.
void check_vouched_name(std::string_view name);

}  // namespace sterild::protocol
