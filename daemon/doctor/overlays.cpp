#include "daemon/doctor/overlays.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::doctor {
namespace {

// The overlay's own phandles are moved up by this, to be clear of the board's.
constexpr std::uint32_t own_phandles = 0x40000000;
constexpr std::uint32_t unknown_phandle = 0xFFFFFFFF;

// `fixups` mirrors the nodes that refer to others of the overlay, and gives the offset of each reference.
void move_references(TreeNode& node, const TreeNode& fixups) {  // NOLINT(misc-no-recursion): as deep as the tree
  for (const auto& [property, bytes] : fixups.properties) {
    for (const auto offset : fixups.cells(property))
      node.put(property, offset, cell_at(node.properties[property], offset) + own_phandles);
  }
  for (const auto& child : fixups.children) {
    if (auto* same = node.at(child.name)) move_references(*same, child);
  }
}

// Each of `__fixups__` is a label of the board's, with a list of "PATH:PROPERTY:OFFSET" that refer to it.
void link_to(TreeNode& board, TreeNode& overlay) {
  const auto copy_of = [&](const char* name) { return overlay.at(name) != nullptr ? *overlay.at(name) : TreeNode{}; };
  overlay.each([](TreeNode& node) {
    for (const auto phandle : node.cells("phandle")) node.put("phandle", 0, phandle + own_phandles);
    return !node.name.starts_with("__local");
  });
  move_references(overlay, copy_of("__local_fixups__"));
  for (const auto& [label, places] : copy_of("__fixups__").properties) {
    const auto* meant = labelled(board, label);
    auto phandle =
        meant != nullptr && !meant->cells("phandle").empty() ? meant->cells("phandle").front() : unknown_phandle;
    if (meant == labelled(board, "gpio")) phandle = header_phandle;
    for (const auto& place : split_list(places, '\0')) {
      const auto parts = split_list(place, ':');
      auto* node = parts.size() == 3 ? overlay.at(parts[0]) : nullptr;
      if (node == nullptr) throw CannotTell{"its list of references is damaged"};
      node->put(parts[1], static_cast<std::size_t>(number_in(parts[2]).value_or(0)), phandle);
    }
  }
}

TreeNode* target_of(const TreeNode& fragment, TreeNode& tree) {
  const auto target = fragment.cells("target");
  if (target.empty()) return labelled(tree, fragment.text("target-path"));
  return target.front() == header_phandle ? labelled(tree, "gpio") : tree.with_phandle(target.front());
}

bool aims_within_overlay(const TreeNode& fragment) {
  const auto target = fragment.cells("target");
  return !target.empty() && target.front() / own_phandles == 1 && target.front() != header_phandle;
}

// An overlay can name the header's pins even where the board's tree is not known.
void provide_header(TreeNode& board) {
  if (labelled(board, "gpio") != nullptr) return;
  board.children.push_back({.name = "header"});
  if (board.at("__symbols__") == nullptr) board.children.push_back({.name = "__symbols__"});
  board.at("__symbols__")->properties["gpio"] = "/header";
}

}  // namespace

TreePins pins_of_overlay(TreeNode overlay, const std::vector<Overlays::Parameter>& parameters, TreeNode board) {
  provide_header(board);
  link_to(board, overlay);
  std::optional<std::string> doubt;
  for (const auto& [name, value, is_own] : parameters) {
    if (!apply_parameter(overlay, name, value) && is_own && !apply_parameter(board, name, value))
      doubt = "it has no parameter " + text::quote(name);
  }
  for (const bool is_within : {true, false}) {
    for (auto& fragment : overlay.children) {
      const auto* body = fragment.at("__overlay__");
      if (body == nullptr || fragment.name.starts_with("__") || aims_within_overlay(fragment) != is_within) continue;
      auto* target = target_of(fragment, is_within ? overlay : board);
      if (target == nullptr) doubt = "it changes a part that this Pi's device tree does not show";
      (target != nullptr ? *target : board.children.emplace_back()).merge(TreeNode{*body});
    }
  }
  auto found = pins_touched_in(board);
  if (doubt) found.doubt = doubt;
  return found;
}

Overlays::Overlays(const Machine& machine, const ConfigTxt& config)
    : machine_{machine}, board_{TreeNode::from_directory(machine.at("/proc/device-tree"))} {
  std::map<std::string, std::string> prefixes{{"overlay_prefix", "overlays/"}};
  for (const auto& line : config.lines) prefixes[line.name] = line.value;
  const auto boot = config.file.substr(0, config.file.rfind('/') + 1);
  // The firmware takes overlays from under `os_prefix` only if their README is there.
  directory_ = boot + prefixes["os_prefix"] + prefixes["overlay_prefix"];
  if (!machine.has(directory_ + "README")) directory_ = boot + prefixes["overlay_prefix"];
}

TreeNode Overlays::read(const std::string& file) const {
  if (!machine_.has(directory_ + file)) throw CannotTell{fmt::format("there is no {}{}", directory_, file)};
  try {
    return TreeNode::from_blob(hal::read_file(machine_.at(directory_ + file), std::size_t{1} << 18U));
  } catch (const hal::Error& error) {
    throw CannotTell{error.what()};
  }
}

// The map names the overlays that have another file for some boards, or that have been renamed.
std::string Overlays::name_for_this_board(const std::string& overlay) const {
  if (!machine_.has(directory_ + "overlay_map.dtb")) return overlay;
  auto map = read("overlay_map.dtb");
  const auto* entry = map.at(overlay);
  if (entry == nullptr) return overlay;
  const auto chips = machine_.read("/proc/device-tree/compatible");
  std::string platform = "bcm2835";
  for (const auto& [chip, other] : entry->properties) {
    if (chip.starts_with("bcm") && chips.find(chip) != std::string::npos) platform = chip;
  }
  const auto other = entry->text(entry->properties.contains(platform) ? platform : "renamed");
  return other.empty() ? overlay : other;
}

TreePins Overlays::pins_of(const std::string& overlay, const std::vector<Parameter>& parameters) const try {
  return pins_of_overlay(read(name_for_this_board(overlay) + ".dtbo"), parameters, board_);
} catch (const CannotTell& problem) {
  return {{}, problem.what()};
}

TreePins Overlays::pins_of(const Parameter& parameter) const try {
  if (board_.children.empty() && number_in(parameter.value) < Pin::limit && number_in(parameter.value))
    throw CannotTell{"this machine shows no device tree"};
  auto board = board_;
  return apply_parameter(board, parameter.name, parameter.value) ? pins_touched_in(board) : TreePins{};
} catch (const CannotTell& problem) {
  return {{}, problem.what()};
}

}  // namespace sterild::doctor
