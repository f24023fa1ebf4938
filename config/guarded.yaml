# A larger cabinet, with every kind of interlock and output. docs/interlocks.md explains them.
# To try it, run `sterild --simulate --config guarded.yaml`.
version: 1
name: Lab 2

lamp:
  relay: {pin: [17, 27], active: high}   # two ballasts, switched together
  warning: 5s
  require_light: true
  sense: {pin: 6, lit: low}

door:
  pin: 4
  closed: low
  second: {pin: 22, closed: high, within: 1s}
  open_between_cycles: true

guards:
  back-door: {pin: 23, safe: low}
  e-stop: {pin: 24, safe: low, trip: fault}
  motion: {pin: 25, safe: low, clear_for: 30s}

outputs:
  fan: {pin: 13, active: high, during: [lamp], run_on: 2m}
  beacon: {pin: 12, active: high, during: [warning, lamp]}

remote: {start: armed, arm_for: 15m}

buzzer: {pin: 18, pwm: {frequency: 2.7kHz}}
buttons:
  start: {pin: 5}

programs:
  toothbrush: {duration: 10m}
  demo: {duration: 10s}

displays:
  - {name: front, model: hd44780, columns: 20, rows: 4, rs: 16, e: 26, data: [19, 20, 21, 9]}
