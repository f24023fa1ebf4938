#pragma once

#include <cstdint>
#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sterild::settings {

// A key, as the call that reads it declares it. The check for unknown keys, the comparison at a reload, the JSON schema
// and the manual's tables are all made from a tree of these.
struct Setting {
  enum class Kind : std::uint8_t {
    unread,
    mapping,
    named,
    list,
    one_or_many,
    text,
    name,
    integer,
    pin,
    time,
    choice,
    flag
  };

  std::string key;  // empty for an item of a list
  std::string_view help;
  std::string_view otherwise;  // what applies if the key is left out, where that is not one fixed value
  Kind kind = Kind::unread;
  std::vector<std::string> allowed;  // the words of a choice, or the two bounds of a number or a time
  std::optional<std::string> usual;  // the default
  std::optional<std::string> value;  // that the file gives, in one spelling
  bool is_required = false;
  bool reloads = false;
  std::list<Setting> parts;
};

}  // namespace sterild::settings
