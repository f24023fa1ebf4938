# The cabinet of `sterild --simulate`, which has this file built in.
# To change it, edit a copy and run `sterild --simulate --config COPY`. Any real cabinet's file works there too.
version: 1

lamp:
  relay: {pin: 17, active: high}
  min_off: 1s     # shorter than a real lamp would like
  heartbeat: {pin: 27}

door: {pin: 4, closed: low, pull: up, on_close: wait}
buzzer: {pin: 18, active: high}

buttons:
  start: {pin: 5, pressed: low, pull: up}
  program: {pin: 6, pressed: low, pull: up}

programs:
  toothbrush: {duration: 10m}
  quick: {duration: 5m}
  demo: {duration: 10s}
default_program: toothbrush

displays:
  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}
