#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

namespace sterild::doctor {

// A device tree or an overlay is not as expected. The message completes "can't tell, since".
struct CannotTell : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A node of a device tree, with all that is below it.
struct TreeNode {  // NOLINT(misc-no-recursion): copying a tree
  std::string name;
  std::map<std::string, std::string> properties;
  std::list<TreeNode> children;
  std::set<std::string> touched;  // the properties that an overlay or a parameter has set

  // A compiled tree, as in a .dtbo file. Throws CannotTell.
  [[nodiscard]] static TreeNode from_blob(const std::string& bytes);
  // The tree that the kernel shows as a directory. It is empty if there is none.
  [[nodiscard]] static TreeNode from_directory(const std::filesystem::path& directory);

  // Both are empty if there is no such property. The text ends at the first NUL.
  [[nodiscard]] std::string text(const std::string& property) const;
  [[nodiscard]] std::vector<std::uint32_t> cells(const std::string& property) const;
  // Writes a big-endian number, and lengthens the property if need be. Throws CannotTell.
  void put(const std::string& property, std::size_t offset, std::uint64_t number, std::size_t bytes = 4);
  void set(const std::string& property, std::string bytes);

  // These give null if there is none.
  [[nodiscard]] TreeNode* at(const std::string& path);
  [[nodiscard]] TreeNode* with_phandle(std::uint32_t phandle);

  // Parents come before their children, which are passed over if `visit` returns false.
  void each(const std::function<bool(TreeNode&)>& visit);
  // Takes the other's properties and children, as when an overlay is applied.
  void merge(const TreeNode& other);
};

[[nodiscard]] std::uint32_t cell_at(std::string_view bytes, std::size_t offset);

// Applies one of the tree's `__overrides__`, as Raspberry Pi's firmware does. Returns false if it has no such
// parameter, and throws CannotTell if the value does not suit it.
bool apply_parameter(TreeNode& tree, const std::string& name, const std::string& value);

// A number as config.txt has it, in decimal or with 0x.
[[nodiscard]] std::optional<std::uint64_t> number_in(std::string_view text);
[[nodiscard]] bool means_on(const std::string& value);

}  // namespace sterild::doctor
