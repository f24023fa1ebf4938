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
  void each_field(json::Fields& field) {
    field("name", name);
    field("model", model);
    field("kind", kind);
    if (!kind.is_known()) return;  // a newer kind of display may use these names for other things
    field.if_set("lines", lines);
    field.if_set("rows", rows);
    field.if_set("fields", fields);
    field.if_set("brightness", brightness);
    field.if_set("picture", picture);
  }
};

struct PanelOutput {
  std::string name;
  bool on = false;
  void each_field(json::Fields& field) {
    field("name", name);
    field("on", on);
  }
};

struct Panel {
  Status status;
  bool lamp = false;
  std::optional<bool> buzzer;  // nullopt if none is fitted
  std::vector<PanelDisplay> displays;
  std::vector<PanelOutput> outputs;
  void each_field(json::Fields& field) {
    field("status", status);
    field("lamp", lamp);
    field("buzzer", buzzer);
    field("displays", displays);
    field.added("outputs", outputs);
  }
};

struct PanelRequest {
  bool pictures = false;
  void each_field(json::Fields& field) { field.if_set("pictures", pictures); }
};

struct DisplayName {
  std::string name;
  void each_field(json::Fields& field) { field("name", name); }
};
struct DisplayText {
  std::string name;
  std::vector<std::string> lines;
  void each_field(json::Fields& field) {
    field("name", name);
    field("lines", lines);
  }
};
struct DisplayImage {
  std::string name;
  std::optional<Bitmap> rows;
  void each_field(json::Fields& field) {
    field("name", name);
    field.if_set("rows", rows);
  }
};
struct DisplayTest {
  std::string name;
  std::optional<std::int64_t> page;
  void each_field(json::Fields& field) {
    field("name", name);
    field.if_set("page", page);
  }
};

}  // namespace sterild::protocol
