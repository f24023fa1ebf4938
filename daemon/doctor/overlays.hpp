#pragma once

#include "daemon/doctor/config_txt.hpp"
#include "daemon/doctor/tree_pins.hpp"

namespace sterild::doctor {

// Tells which pins an overlay takes, by applying its file to a copy of the running device tree.
class Overlays {
 public:
  struct Parameter {
    std::string name;
    std::string value;
    bool is_own = false;  // it is on the overlay's own line, so either the overlay or the board must have it
  };

  Overlays(const Machine& machine, const ConfigTxt& config);

  [[nodiscard]] TreePins pins_of(const std::string& overlay, const std::vector<Parameter>& parameters) const;
  // For a parameter of the board's own tree. One that the tree lacks does nothing.
  [[nodiscard]] TreePins pins_of(const Parameter& parameter) const;

 private:
  [[nodiscard]] TreeNode read(const std::string& file) const;
  [[nodiscard]] std::string name_for_this_board(const std::string& overlay) const;

  const Machine& machine_;
  std::string directory_;  // with its last slash, or a prefix of the files' names
  TreeNode board_;
};

// The same for a compiled overlay, and any board's tree. Throws CannotTell.
[[nodiscard]] TreePins pins_of_overlay(TreeNode overlay, const std::vector<Overlays::Parameter>& parameters,
                                       TreeNode board);

}  // namespace sterild::doctor
