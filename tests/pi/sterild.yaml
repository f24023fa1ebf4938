# QEMU's inputs read low until the checks raise them, so the door is closed, the guard safe and the button up.
version: 1
lamp:
  relay: {pin: [17, 22], active: high}
  min_off: 0s
  heartbeat: {pin: 27, hold: 5s}
door: {pin: 4, closed: low}
guards:
  lid: {pin: 6, safe: low}
buzzer: {pin: 18}
buttons:
  start: {pin: 5, pressed: high}
programs:
  long: {duration: 10m}
  deep-clean: {duration: 3s}
displays:
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
