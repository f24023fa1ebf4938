# A small cabinet: relay, door switch, start button, buzzer and a 16x2 LCD.
# Copy this to /etc/sterild/sterild.yaml, make it match your wiring, and run `sterild --check`.
# Pins are BCM numbers, not places on the header. Every key is described in docs/settings.md, and
# sterild.schema.json beside this file describes them to an editor.
version: 1

lamp:
  # `active` is the level that lights the lamp. The wrong one lights it whenever it should be off,
  # and many relay boards are active low: try it with the lamp disconnected.
  relay: {pin: 17, active: high}
  max_on: 60m     # no cycle may be longer
  min_off: 3s     # a start or a resume waits until the lamp has been off this long

# A switch to ground that conducts while the door is closed, so a broken wire reads as open.
# Software is one layer: wire a second door switch in series with the lamp.
door: {pin: 4, closed: low, pull: up}

programs:
  toothbrush: {duration: 10m}

# All that follows is optional.

buttons:
  # A press starts, pauses or resumes. Holding it stops a cycle or acknowledges a fault.
  start: {pin: 5, pressed: low, pull: up}

buzzer: {pin: 18, active: high}

displays:
  # `data` is DB4 to DB7. Tie the module's R/W pin to ground.
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
