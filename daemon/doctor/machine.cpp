#include "daemon/doctor/machine.hpp"

#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::doctor {

Diagnosis diagnosis_from(std::string check, Diagnosis::Verdict verdict, const std::string& message,
                         const std::string& remedy) {
  const auto split = message.find("; ");
  return {std::move(check), verdict, message.substr(0, split),
          split == std::string::npos ? remedy : message.substr(split + 2)};
}

std::string Machine::read(const std::string& path) const {
  try {
    return hal::read_file(at(path), std::size_t{1} << 22U);
  } catch (const hal::Error& /*unreadable*/) {
    return "";
  }
}

bool Machine::has(const std::string& path) const {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(at(path), ignored));
}

std::string Machine::model() const {
  const auto text = read("/proc/device-tree/model");
  return text.substr(0, text.find('\0'));
}

bool Machine::is_pi_5() const { return read("/proc/device-tree/compatible").find("bcm2712") != std::string::npos; }

}  // namespace sterild::doctor
