#pragma once

#include "daemon/protocol/status.hpp"
#include "displays/text/bitmap.hpp"
#include "displays/text/picture.hpp"

// What the displays show, and what users put on them.
namespace sterild::json {

// An array of rows from the top. A row is a string with '#' for a dot that is on and '.' for one that is off.
void store(Value& out, const Bitmap& bitmap);
void load(const Value& in, Bitmap& bitmap);

// `width`, `height` and `runs`: a count and a colour, 0xRRGGBB, for each run of pixels, row after row.
void store(Value& out, const Picture& picture);
void load(const Value& in, Picture& picture);

}  // namespace sterild::json

namespace sterild::protocol {

enum class DisplayKind : std::uint8_t { character, graphic, touch };
constexpr std::string_view name_of(DisplayKind kind) { return nth_word(kind, {"character", "graphic", "touch"}); }

// A field of a touch screen, under the name that its layout gives.
struct TouchField {
  std::string name;
  std::string text;             // for a picture, its state
  std::optional<double> share;  // of a bar, in place of a text
};
struct TouchFields {
  std::vector<TouchField> list;

  // Null if the screen has no such field.
  [[nodiscard]] const TouchField* find(std::string_view name) const;
};
void store(json::Value& out, const TouchFields& fields);
void load(const json::Value& in, TouchFields& fields);

// An LCD has `lines` and `rows`, and a touch screen has the rest.
struct PanelDisplay {
  std::string name;
  std::string model;
  Word<DisplayKind> kind;
  std::optional<std::vector<std::string>> lines;
  std::optional<Bitmap> rows;
  std::optional<TouchFields> fields;
  std::optional<std::int64_t> brightness;
  std::optional<Picture> picture;
};

struct PanelOutput {
  std::string name;
  bool on = false;
};

struct Panel {
  Status status;
  bool lamp = false;
  std::optional<bool> buzzer;  // nullopt if none is fitted
  std::vector<PanelDisplay> displays;
  std::vector<PanelOutput> outputs;
};

struct PanelRequest {
  bool pictures = false;
};

struct DisplayName {
  std::string name;
};
struct DisplayText {
  std::string name;
  std::vector<std::string> lines;
};
struct DisplayImage {
  std::string name;
  std::optional<Bitmap> rows;
};
struct DisplayTest {
  std::string name;
  std::optional<std::int64_t> page;
};

void fields(json::Fields& field, PanelDisplay& display);
void fields(json::Fields& field, Panel& panel);
void fields(json::Fields& field, PanelRequest& request);
void fields(json::Fields& field, DisplayName& display);
void fields(json::Fields& field, DisplayText& text);
void fields(json::Fields& field, DisplayImage& image);
void fields(json::Fields& field, DisplayTest& test);

}  // namespace sterild::protocol
