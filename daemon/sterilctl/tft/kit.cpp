#include "daemon/sterilctl/tft/kit.hpp"

#include <fmt/core.h>

#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/pictures/images.hpp"
#include "displays/lt7688/commands.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

namespace fs = std::filesystem;
using lt7688::Op;

// The tool runs on Windows.
constexpr std::string_view newline = "\r\n";

std::string hex(Colour colour) { return fmt::format("0x{:06X}", colour.rgb()); }

// The values of the item's line under [USERCMD], or an empty string where the vendor's syntax is not known.
std::string ini_values(const lt7688::StoredItem& item, int picture) {
  const auto [x, y] = item.box.corner;
  const auto [width, height] = item.box.size;
  if (Op{item.command} == Op::picture) return fmt::format("{}, 0, {}, {}", picture, x, y);
  if (Op{item.command} == Op::arm_area) return fmt::format("{}, {}, {}, {}", x, y, width, height);
  if (item.command < 0xC0 || item.command > 0xC3) return "";
  return fmt::format("{0}, {1}, {2}, {3}, {4}, {5}, {6}, {6}, 0, 0", item.font == 32 ? 0 : 1, x, y, width,
                     hex(item.colour), hex(item.background), item.scale);
}

void make_empty_directory(const fs::path& directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (error) throw hal::failure(error.value(), "create " + directory.string());
  if (!fs::is_empty(directory))
    throw Failure{Exit::refused, directory.string() + " is not empty; name a new directory"};
}

}  // namespace

std::vector<std::string> write_kit(const lt7688::Flash& flash, const fs::path& directory) {
  make_empty_directory(directory);
  std::vector<std::string> files;
  const auto write = [&](const std::string& name, const std::string& content) {
    hal::write_file(directory / name, content);
    files.push_back(name);
  };

  auto ini = fmt::format("[USERCMD]{}", newline);
  auto table =
      fmt::format("command,item,purpose,x,y,width,height,picture,colour,background,font,scale,in_usercmd{}", newline);
  int pictures = 0;
  for (const auto& item : flash) {
    const auto purpose = item.state.empty() ? item.field : item.field + "." + item.state;
    const auto values = ini_values(item, pictures);
    const auto file = item.picture ? fmt::format("{:04}_{}.bmp", pictures++, purpose) : "";
    if (item.picture) write(file, to_bmp(item.picture()));
    if (!values.empty())
      ini += fmt::format("{}: {}{}", lt7688::item_name(Op{item.command}, item.number), values, newline);
    table += fmt::format("{:02X}h,{},{},{},{},{},{},{},{},{},{},{},{}{}", item.command, item.number, purpose,
                         item.box.corner.x, item.box.corner.y, item.box.size.width, item.box.size.height, file,
                         hex(item.colour), hex(item.background), item.font, item.scale, values.empty() ? "no" : "yes",
                         newline);
  }
  table += fmt::format("9Ah,0,at power-on run {},,,,,,,,,,no{}",
                       lt7688::item_name(Op{flash.front().command}, flash.front().number), newline);
  write("usercmd.ini", ini);
  write("items.csv", table);
  return files;
}

}  // namespace sterild::cli
