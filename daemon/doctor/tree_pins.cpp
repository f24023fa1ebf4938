#include "daemon/doctor/tree_pins.hpp"

#include <algorithm>

#include "daemon/doctor/config_txt.hpp"

namespace sterild::doctor {
namespace {

class PinSearch {
 public:
  explicit PinSearch(TreeNode& tree) : tree_{tree}, gpio_{labelled(tree, "gpio")} {}

  // A group of pins that no device refers to is counted too, since an overlay may change that of a device which is on.
  TreePins run() {
    tree_.each([this](TreeNode& node) {
      // A bus that is off now may be switched on by another line.
      if (node.name.starts_with("__") || (node.touched.contains("status") && !node.text("status").starts_with("ok")))
        return false;
      if (!node.touched.empty()) take_device(node);
      return true;
    });
    if (gpio_ == nullptr) return found_;
    for (auto& child : gpio_->children) {
      child.each([this](TreeNode& group) {
        if (!group.touched.empty() && !groups_.contains(&group)) take_group(group, PinUse::Kind::takes);
        return true;
      });
    }
    return found_;
  }

 private:
  [[nodiscard]] bool is_header(std::uint32_t phandle) const {
    return phandle == header_phandle || (gpio_ != nullptr && std::ranges::count(gpio_->cells("phandle"), phandle) > 0);
  }

  // The board's own controllers have these names by the device tree's standard. An overlay's bit-banged bus is not one.
  static PinUse::Kind kind_of(const TreeNode& device) {
    using enum PinUse::Kind;
    if (device.touched.contains("compatible")) return takes;
    if (device.name.starts_with("serial")) return gives_to_uart;
    if (device.name.starts_with("pwm")) return gives_to_pwm;
    return device.name.starts_with("i2c") || device.name.starts_with("spi") ? gives_to_bus : takes;
  }

  void add(const PinUse& use) {
    if (use.pin.number >= Pin::limit) return;
    const auto same = std::ranges::find(found_.uses, use.pin, &PinUse::pin);
    if (same == found_.uses.end()) return found_.uses.push_back(use);
    if (use.level && (!same->level || same->is_pulled)) *same = {use.pin, same->kind, use.level, use.is_pulled};
  }

  // A device that is switched on takes all its pins. One that is only changed takes those that have changed.
  void take_device(const TreeNode& device) {
    const auto kind = kind_of(device);
    const auto parent = device.cells("interrupt-parent");
    for (const auto& [property, bytes] : device.properties) {
      if (!device.touched.contains("status") && !device.touched.contains(property)) continue;
      const auto cells = device.cells(property);
      if (property == "pinctrl-0") {
        for (const auto phandle : cells) take_group_at(phandle, kind);
      } else if (property == "interrupts" && !parent.empty() && is_header(parent.front())) {
        for (std::size_t place = 0; place < cells.size(); place += 2) add({{cells[place]}});
      } else if (property == "gpios" && device.properties.contains("gpio-hog")) {
        take_hog(device, cells);
      } else {
        take_references(property, cells, kind);
      }
    }
  }

  // Each is a controller, a pin and flags. A chip select rests at its inactive level.
  void take_references(const std::string& property, const std::vector<std::uint32_t>& cells, PinUse::Kind kind) {
    for (std::size_t place = 0; place + 1 < cells.size(); ++place) {
      if (cells[place] != header_phandle && !(property.ends_with("gpios") && place % 3 == 0 && is_header(cells[place])))
        continue;
      add({{cells[place + 1]}, kind, property == "cs-gpios" ? std::optional{Level::high} : std::nullopt});
    }
  }

  // A hog's level is inverted by the flag for active low.
  void take_hog(const TreeNode& hog, const std::vector<std::uint32_t>& cells) {
    if (gpio_ == nullptr || std::ranges::none_of(gpio_->children, [&](const auto& each) { return &each == &hog; }))
      return;
    const bool is_high = hog.properties.contains("output-high");
    const bool is_output = is_high || hog.properties.contains("output-low");
    for (std::size_t place = 0; place + 1 < cells.size(); place += 2) {
      const auto level = high_if(is_high != ((cells[place + 1] & 1U) != 0));
      add({{cells[place]}, PinUse::Kind::takes, is_output ? std::optional{level} : std::nullopt});
    }
  }

  void take_group_at(std::uint32_t phandle, PinUse::Kind kind) {
    if (phandle == 0) return;
    if (tree_.with_phandle(phandle) == nullptr)
      found_.doubt = "it uses a group of pins that this Pi's device tree does not show";
    auto* group = gpio_ != nullptr ? gpio_->with_phandle(phandle) : nullptr;
    if (group != nullptr) group->each([&](TreeNode& each) { return take_group(each, kind), true; });
  }

  // Older Pis list numbers, with one function and pull for all or for each. A Pi 5 also takes names, such as "gpio4".
  void take_group(const TreeNode& group, PinUse::Kind kind) {
    groups_.insert(&group);
    auto pins = group.cells("brcm,pins");
    for (const auto& name : split_list(group.properties.contains("pins") ? group.properties.at("pins") : "", '\0')) {
      if (const auto number = name.starts_with("gpio") ? number_in(name.substr(4)) : std::nullopt)
        pins.push_back(static_cast<std::uint32_t>(*number));
    }
    for (std::size_t place = 0; place < pins.size(); ++place) {
      const auto setting = [&](const char* property, std::uint32_t usual) {
        const auto values = group.cells(property);
        return values.empty() ? usual : values[std::min(place, values.size() - 1)];
      };
      const Pin pin{pins[place]};
      const auto pull = setting("brcm,pull", group.properties.contains("bias-pull-up")
                                                 ? 2
                                                 : static_cast<unsigned>(group.properties.count("bias-pull-down")));
      const bool misses_pwm =
          kind == PinUse::Kind::gives_to_pwm && setting("brcm,function", pwm_function_of(pin)) != pwm_function_of(pin);
      add({pin, misses_pwm ? PinUse::Kind::takes : kind, pull == 0 ? std::nullopt : std::optional{high_if(pull == 2)},
           true});
    }
  }

  TreeNode& tree_;
  TreeNode* gpio_;
  std::set<const TreeNode*> groups_;  // that have been taken
  TreePins found_;
};

}  // namespace

TreeNode* labelled(TreeNode& tree, const std::string& label) {
  if (label.starts_with('/')) return tree.at(label);
  for (const auto* list : {"__symbols__", "aliases"}) {
    const auto* paths = tree.at(list);
    if (paths != nullptr && paths->properties.contains(label)) return tree.at(paths->text(label));
  }
  return nullptr;
}

TreePins pins_touched_in(TreeNode& tree) { return PinSearch{tree}.run(); }

}  // namespace sterild::doctor
