#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <optional>

namespace sterild::cycle {

// A set of an enumeration's values, of which there may be 16.
template <typename Enum>
class Set {
 public:
  constexpr Set() = default;
  constexpr Set(std::initializer_list<Enum> members) {
    for (const auto member : members) set(member, true);
  }

  constexpr void set(Enum member, bool present) {
    *this = present ? *this | of_bits(bit(member)) : *this - of_bits(bit(member));
  }
  [[nodiscard]] constexpr bool has(Enum member) const { return (bits_ & bit(member)) != 0; }
  [[nodiscard]] constexpr bool any() const { return bits_ != 0; }
  [[nodiscard]] constexpr bool has_any_beyond(Set known) const { return (*this - known).any(); }
  // The member that comes first in the enumeration.
  [[nodiscard]] constexpr std::optional<Enum> first() const {
    return any() ? std::optional{static_cast<Enum>(std::countr_zero(bits_))} : std::nullopt;
  }

  template <typename Visit>
  constexpr void for_each(Visit visit) const {
    for (unsigned rest = bits_; rest != 0; rest &= rest - 1) visit(static_cast<Enum>(std::countr_zero(rest)));
  }

  constexpr Set operator|(Set other) const { return of_bits(unsigned{bits_} | other.bits_); }
  constexpr Set operator&(Set other) const { return of_bits(unsigned{bits_} & other.bits_); }
  constexpr Set operator-(Set other) const { return of_bits(bits_ & ~unsigned{other.bits_}); }
  bool operator==(const Set&) const = default;

 private:
  static constexpr unsigned bit(Enum member) { return 1U << static_cast<unsigned>(member); }
  static constexpr Set of_bits(unsigned bits) {
    Set set;
    set.bits_ = static_cast<std::uint16_t>(bits);
    return set;
  }

  std::uint16_t bits_ = 0;
};

}  // namespace sterild::cycle
