"""Has Debian's luma drivers draw on a stand-in I2C bus, and prints each message with the time that luma slept before it.

Usage: luma.py ssd1306|sh1106|hd44780 HEIGHT FRAME...
A frame is its rows with newlines between them: text, or dots as # and a full stop. A null in the output ends a frame.
"""
import json
import sys
import time

slept = 0
output = []


def sleep(seconds):
    global slept
    slept += seconds


def send(message):
    global slept
    output.append({"slept_us": round(slept * 1e6), "bytes": list(message)})
    slept = 0


class Bus:
    def __init__(self, port):
        pass

    def write_byte(self, address, byte):
        send([byte])

    def write_i2c_block_data(self, address, control, block):
        send([control, *block])

    def i2c_rdwr(self, message):
        send(message)

    def close(self):
        pass


def main(model, height, *frames):
    # luma binds these names as it is imported. Its own folder must not be taken for this file.
    sys.path.pop(0)
    time.sleep = sleep
    import smbus2
    smbus2.SMBus = Bus
    from luma.core.interface.serial import i2c, pcf8574
    from luma.lcd.device import hd44780
    from luma.oled import device as oled
    from PIL import Image

    if model == "hd44780":
        device = hd44780(pcf8574(address=0x27), height=int(height), exec_time=50e-6)
    else:
        device = getattr(oled, model)(i2c(), height=int(height))
    for frame in frames:
        if model == "hd44780":
            device.text = frame
        else:
            image = Image.new("1", device.size)
            image.putdata([255 * (dot == "#") for dot in frame if dot != "\n"])
            device.display(image)
        output.append(None)
    print(json.dumps(output))


main(*sys.argv[1:])
