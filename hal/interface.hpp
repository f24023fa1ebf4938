#pragma once

namespace sterild {

// Base of the abstract classes: deletable through a pointer, and never copied or sliced.
class Interface {
 public:
  Interface() = default;
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
  virtual ~Interface() = default;
};

}  // namespace sterild
