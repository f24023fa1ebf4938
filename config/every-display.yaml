# Every kind of display at once, on GPIO lines, I2C, SPI and the UART. docs/displays.md explains them.
# Try it with `sterild --simulate --config every-display.yaml`, and then `sterilctl panel`.
version: 1

lamp: {relay: {pin: 17, active: high}, min_off: 1s}
door: {pin: 4, closed: low}
buttons: {start: {pin: 1}}
sensor: {model: as7331}   # it shares I2C bus 1

programs:
  demo: {duration: 10s}
  toothbrush: {duration: 10m}

displays:
  # Bit-banged, on shared lines.
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
  - {name: graphic, model: gdm12864h, rs: 16, e: 13, cs1: 5, cs2: 6, reset: 27, data: [19, 20, 21, 22, 23, 24, 25, 26]}
  - {name: serial, model: tg12864r, rs: 16, clk: 19, sid: 20, cs: 18, reset: 27}

  # On SPI, which takes GPIO7 to 11.
  - {name: cog, model: tg12864r, spi: /dev/spidev0.0, rs: 16, reset: 27}

  # On I2C, which takes GPIO2 and 3.
  - {name: backpack, model: hd44780, columns: 20, rows: 4, i2c: {address: 0x27}}
  - {name: strip, model: hd44780, rows: 1, i2c: {address: 0x20}, backpack: mjkdz, language: id}
  - {name: wide, model: hd44780, columns: 40, i2c: {address: 0x3f}}
  - {name: oled, model: ssd1306, i2c: {address: 0x3c}}
  - {name: large-oled, model: sh1106, i2c: {address: 0x3d}, language: ru}
  # An OLED has only those two addresses, so a third needs another bus, such as that of dtoverlay=i2c-gpio.
  - {name: small-oled, model: ssd1306, height: 32, i2c: {bus: 3, address: 0x3c}}

  - {name: touch, model: fsd043, port: /dev/serial0}
