# The cabinet of `sterild --simulate`, which has this file built in.
# To change it, edit a copy and run `sterild --simulate --config COPY`. Any real cabinet's file works there too.
version: 1

lamp:
  relay: {pin: 17, active: high}
  min_off: 1s     # shorter than a real lamp would like
  heartbeat: {pin: 27}
  sense: {pin: 6, lit: low}
  rated_life: 9000h

sensor: {model: as7331}

door: {pin: 4, closed: low, pull: up, on_close: wait}
buzzer: {pin: 18, active: high}

buttons:
  start: {pin: 5, pressed: low, pull: up}
  program: {pin: 1, pressed: low, pull: up}

programs:
  toothbrush: {duration: 10m}
  quick: {duration: 5m}
  demo: {duration: 10s}
  measured: {dose: 40mJ/cm2}
default_program: toothbrush

# A pin that several displays name is a shared bus line. Enable and select lines are never shared.
displays:
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
  - {name: side, model: dem16217-cyr22, rs: 16, e: 13, data: [23, 24, 25, 26], language: ru}
  - {name: graphic, model: gdm12864h, rs: 16, e: 11, cs1: 9, cs2: 10, reset: 7, data: [19, 20, 21, 22, 23, 24, 25, 26]}
  - {name: cog, model: tg12864r, rs: 16, clk: 19, sid: 20, cs: 8, reset: 7, language: id}
  - {name: touch, model: fsd043, port: /dev/serial0, baud: 115200}
