# Turns a fixed-width BDF font into a sterild::text::Font called `name`, keeping the code points `first` to `last`.
# Glyphs must come in order of code point and fill the font's bounding box, as pcf2bdf writes a character-cell font.

$1 == "FONTBOUNDINGBOX" { width = $2; height = $3; box = $2 " " $3 " " $4 " " $5 }
$1 == "ENCODING" { code = $2 + 0 }
$1 == "BBX" && ($2 " " $3 " " $4 " " $5) != box {
  print "glyph " code " does not fill the bounding box" > "/dev/stderr"
  exit 1
}
$1 == "ENDCHAR" { copying = 0 }
copying { rows = rows "0x" substr($1 "00", 1, 4) "," }
$1 == "BITMAP" && code >= first && code <= last {
  copying = 1
  count++
  codes = codes code ","
  rows = rows "\n"
}

END {
  print "#include <array>\n#include \"displays/text/font.hpp\"\nnamespace sterild::text {"
  print "constexpr std::array<char32_t, " count "> codes{" codes "};"
  print "constexpr std::array<std::uint16_t, " count * height "> rows{" rows "};"
  print "constinit const Font " name "{{" width ", " height "}, codes, rows};\n}"
}
