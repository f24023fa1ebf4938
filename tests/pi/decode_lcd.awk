# Reads the kernel's gpio_value trace, as "time pin level" lines from the daemon's start, as an HD44780 on a 4-bit bus
# would read its pins. Prints the two rows after each character.

{ falls = $2 == 12 && level[12] && !$3; level[$2] = $3 }
!falls { next }
{ nibble = level[23] + 2 * level[24] + 4 * level[25] + 8 * level[26] }
four_bit && !have_upper { upper = nibble; have_upper = 1; next }
{ byte = four_bit ? 16 * upper + nibble : 16 * nibble; have_upper = 0 }

!level[16] && byte >= 128 { address = byte - 128; next }
!level[16] && byte >= 64 { address = 1000; next }  # CGRAM
!level[16] && byte >= 32 { four_bit = byte < 48; next }
!level[16] && byte == 1 { split("", cells) }
!level[16] { next }
{
  cells[address++] = byte >= 32 && byte < 127 ? sprintf("%c", byte) : "#"
  rows = "|"
  for (cell = 0; cell < 80; cell = cell == 15 ? 64 : cell + 1) {
    rows = rows (cell in cells ? cells[cell] : " ") (cell % 64 == 15 ? "|" : "")
  }
  print rows
}
