// The `__overrides__` of a device tree, as "Device Tree parameters" in Raspberry Pi's documentation describes them.

#include <charconv>
#include <utility>

#include "daemon/doctor/config_txt.hpp"
#include "daemon/doctor/device_tree.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::doctor {
namespace {

// A parameter is a list of phandles, each with a text that says what to do to that node. Cells may interrupt the text.
class Declarations {
 public:
  explicit Declarations(std::string bytes) : bytes_{std::move(bytes)} {}

  [[nodiscard]] bool has_more() const { return at_ < bytes_.size(); }
  std::uint32_t take_cell() { return cell_at(bytes_, std::exchange(at_, at_ + 4)); }
  std::string take_text() {
    const auto end = bytes_.find('\0', at_);
    if (end == std::string::npos) throw CannotTell{"one of its parameters is cut short"};
    const auto begin = std::exchange(at_, end + 1);
    return bytes_.substr(begin, end - begin);
  }

  // A table, such as `{a=1,b,=2}`, from just after its brace. An empty item lets any other value through.
  std::string look_up(std::string table, const std::string& value) {
    while (table.find('}') == std::string::npos) {
      table += std::to_string(take_cell());
      const auto more = take_text();
      table += (more.starts_with('}') ? "" : ",") + more;
    }
    table.resize(table.find('}'));
    std::optional<std::string> usual;
    for (const auto& item : split_list(table + ',')) {
      const auto equals = item.find('=');
      auto result = item.substr(equals + 1);
      if (item.empty() || equals == 0) usual = item.empty() ? value : result;
      if (!item.empty() && text::ascii_lower(item.substr(0, equals)) == value) return result;
    }
    if (!usual) throw CannotTell{text::quote(value) + " is not a value that it takes"};
    return *usual;
  }

 private:
  std::string bytes_;
  std::size_t at_ = 0;
};

// As in "+1-2=3!4".
void switch_fragments(TreeNode& tree, const std::string& orders, const std::string& value) {
  for (std::size_t at = 0, end = 0; at < orders.size(); at = end) {
    end = std::min(orders.find_first_not_of("0123456789", at + 1), orders.size());
    const char order = orders[at];
    const bool is_on = order == '+' || (order != '-' && means_on(value) == (order == '='));
    auto* fragment = tree.at("fragment@" + orders.substr(at + 1, end - at - 1));
    if (fragment == nullptr) throw CannotTell{"one of its parameters names a fragment that is not there"};
    for (auto& body : fragment->children) body.name = is_on ? "__overlay__" : "__dormant__";
  }
}

// `target` is a property's name, and then a sign for its type, if it is no text.
void assign(TreeNode& node, const std::string& target, const std::string& value) {
  const auto split = std::min(target.find_first_of(".;:#?![", 1), target.size());
  const auto property = target.substr(0, split);
  const char type = target[split];
  if (type == '?' || type == '!') {
    means_on(value) == (type == '?') ? node.set(property, "") : void(node.properties.erase(property));
  } else if (const auto size = std::string_view{".;:#"}.find(type); size != std::string_view::npos) {
    const auto number = number_in(value);
    const bool is_switch = value == "on" || value == "yes" || value == "true" || !means_on(value);
    if (!number && !is_switch) throw CannotTell{text::quote(value) + " is not a number"};
    node.put(property, static_cast<std::size_t>(number_in(target.substr(split + 1)).value_or(0)),
             number.value_or(means_on(value) ? 1 : 0), std::size_t{1} << size);
  } else if (property == "status") {
    node.set(property, means_on(value) && value != "disabled" ? "okay" : "disabled");
  } else {
    node.set(property, value);
  }
}

}  // namespace

std::optional<std::uint64_t> number_in(std::string_view text) {
  const bool is_hex = text.starts_with("0x");
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin() + (is_hex ? 2 : 0), text.end(), number, is_hex ? 16 : 10);
  return error == std::errc{} && end == text.end() ? std::optional{static_cast<std::uint64_t>(number)} : std::nullopt;
}

bool means_on(const std::string& value) { return value != "off" && value != "0" && value != "false" && value != "no"; }

bool apply_parameter(TreeNode& tree, const std::string& name, const std::string& value) {
  const auto* overrides = tree.at("__overrides__");
  if (overrides == nullptr || !overrides->properties.contains(name)) return false;
  for (Declarations list{overrides->properties.at(name)}; list.has_more();) {
    const auto phandle = list.take_cell();
    const auto order = list.take_text();
    if (phandle == 0) {
      switch_fragments(tree, order, value);
      continue;
    }
    const auto split = std::min(order.find_first_of("={"), order.size());
    auto given = order[split] == '{' ? list.look_up(order.substr(split + 1), value) : value;
    if (order[split] == '=') given = order.substr(split + 1);
    if (order[split] == '=' && given.empty() && order.find_first_of(".;:#") < split)
      given = std::to_string(list.take_cell());
    auto* node = tree.with_phandle(phandle);
    if (node == nullptr) throw CannotTell{"one of its parameters names a node that is not there"};
    assign(*node, order.substr(0, split), given);
  }
  return true;
}

}  // namespace sterild::doctor
