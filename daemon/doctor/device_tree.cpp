#include "daemon/doctor/device_tree.hpp"

extern "C" {
#include <libfdt.h>
}

#include <algorithm>
#include <cstddef>

#include "daemon/doctor/config_txt.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

// NOLINTBEGIN(misc-no-recursion): the depth of a tree is limited as it is read
namespace sterild::doctor {
namespace {

constexpr int deepest_node = 32;
constexpr std::size_t longest_property = std::size_t{1} << 16U;

TreeNode node_in(const void* blob, int offset, int depth) {
  if (depth > deepest_node) throw CannotTell{"its nodes are nested too deeply"};
  TreeNode node{.name = ::fdt_get_name(blob, offset, nullptr)};
  for (int each = ::fdt_first_property_offset(blob, offset); each >= 0; each = ::fdt_next_property_offset(blob, each)) {
    const char* name = nullptr;
    int length = 0;
    const auto* bytes = static_cast<const char*>(::fdt_getprop_by_offset(blob, each, &name, &length));
    if (bytes == nullptr || length < 0) throw CannotTell{"one of its properties is damaged"};  // libfdt lets that pass
    node.properties[name].assign(bytes, static_cast<std::size_t>(length));
  }
  for (int each = ::fdt_first_subnode(blob, offset); each >= 0; each = ::fdt_next_subnode(blob, each))
    node.children.push_back(node_in(blob, each, depth + 1));
  return node;
}

}  // namespace

TreeNode TreeNode::from_blob(const std::string& bytes) {
  // libfdt's own check can crash on the formats before version 16, which no Pi has used.
  if (bytes.size() < sizeof(fdt_header) || cell_at(bytes, offsetof(fdt_header, version)) < 16 ||
      ::fdt_check_full(bytes.data(), bytes.size()) != 0 || ::fdt_get_name(bytes.data(), 0, nullptr) == nullptr)
    throw CannotTell{"its file is damaged, or is no device tree"};
  return node_in(bytes.data(), 0, 0);
}

TreeNode TreeNode::from_directory(const std::filesystem::path& directory) {
  TreeNode node{.name = directory.filename()};
  std::error_code none;
  for (const auto& entry : std::filesystem::directory_iterator{directory, none}) {
    try {
      if (!entry.is_directory(none)) {
        node.properties[entry.path().filename()] = hal::read_file(entry.path(), longest_property);
      } else if (!entry.is_symlink(none)) {
        node.children.push_back(from_directory(entry.path()));
      }
    } catch (const hal::Error& /*only secrets are unreadable*/) {  // NOLINT(bugprone-empty-catch)
    }
  }
  return node;
}

std::uint32_t cell_at(std::string_view bytes, std::size_t offset) {
  if (offset > bytes.size() || bytes.size() - offset < 4) throw CannotTell{"one of its properties is cut short"};
  std::uint32_t cell = 0;
  for (const char byte : bytes.substr(offset, 4)) cell = cell << 8U | static_cast<unsigned char>(byte);
  return cell;
}

std::string TreeNode::text(const std::string& property) const {
  const auto found = properties.find(property);
  return found == properties.end() ? "" : found->second.substr(0, found->second.find('\0'));
}

std::vector<std::uint32_t> TreeNode::cells(const std::string& property) const {
  std::vector<std::uint32_t> all;
  const auto found = properties.find(property);
  for (std::size_t offset = 0; found != properties.end() && offset + 4 <= found->second.size(); offset += 4)
    all.push_back(cell_at(found->second, offset));
  return all;
}

void TreeNode::put(const std::string& property, std::size_t offset, std::uint64_t number, std::size_t bytes) {
  if (offset > longest_property) throw CannotTell{"one of its properties is too long"};
  auto value = properties[property];
  value.resize(std::max(value.size(), offset + bytes));
  for (auto place = offset + bytes; place-- > offset; number >>= 8U) value[place] = static_cast<char>(number);
  set(property, std::move(value));
}

void TreeNode::set(const std::string& property, std::string bytes) {
  properties[property] = std::move(bytes);
  touched.insert(property);
}

// A path may leave out a node's address, which follows its @.
TreeNode* TreeNode::at(const std::string& path) {
  auto* node = this;
  for (const auto& part : split_list(path, '/')) {
    if (part.empty()) continue;
    auto& below = node->children;
    auto found = std::ranges::find(below, part, &TreeNode::name);
    if (found == below.end())
      found = std::ranges::find_if(below, [&](const TreeNode& child) { return child.name.starts_with(part + '@'); });
    if (found == below.end()) return nullptr;
    node = &*found;
  }
  return node;
}

TreeNode* TreeNode::with_phandle(std::uint32_t phandle) {
  TreeNode* found = nullptr;
  each([&](TreeNode& node) {
    if (found == nullptr && std::ranges::count(node.cells("phandle"), phandle) > 0) found = &node;
    return found == nullptr;
  });
  return found;
}

void TreeNode::each(const std::function<bool(TreeNode&)>& visit) {
  if (!visit(*this)) return;
  for (auto& child : children) child.each(visit);
}

// A node that both have keeps both phandles. That happens whenever the overlay has been loaded at boot already.
void TreeNode::merge(const TreeNode& other) {
  for (const auto& [property, bytes] : other.properties) {
    property == "phandle" ? void(properties[property] += bytes) : set(property, bytes);
  }
  for (const auto& child : other.children) {
    const auto same = std::ranges::find(children, child.name, &TreeNode::name);
    (same != children.end() ? *same : children.emplace_back(TreeNode{.name = child.name})).merge(child);
  }
}

}  // namespace sterild::doctor
// NOLINTEND(misc-no-recursion)
