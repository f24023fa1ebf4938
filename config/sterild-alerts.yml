# Prometheus's alerts for the cabinets; docs/fleet.md explains them.
#
# A cabinet that falls silent has not been mended. So `last_over_time` keeps its last word standing for a day.
groups:
  - name: sterild
    rules:
      - alert: SterildUvMayBeStuckOn
        expr: |
          max without (code) (last_over_time(sterild_fault{code=~"relay_stuck|relay_failed"}[1d])) == 1
          or (min_over_time(sterild_lamp_on[1m]) == 1 and min_over_time(sterild_door_open[1m]) == 1)
        labels: {severity: critical}
        annotations:
          summary: "UV may be stuck on in {{ $labels.instance }}. Cut the lamp's power before anyone goes near it."

      - alert: SterildFault
        expr: last_over_time(sterild_fault{code!~"relay_stuck|relay_failed"}[1d]) == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has the fault {{ $labels.code }}, and starts no cycle until it is cleared."

      # The count also catches a cycle that was acknowledged, or followed by another, between two scrapes.
      # `increase` would take a count that has fallen, as after a restore, for new cycles.
      - alert: SterildCycleUnfinished
        expr: |
          last_over_time(sterild_cycle_unfinished[1d]) == 1
          or count without (outcome) (sterild_cycles_total{outcome!="completed"} > min_over_time(sterild_cycles_total[10m]))
        labels: {severity: warning}
        annotations:
          summary: "A cycle in {{ $labels.instance }} did not finish. Its load needs a whole one."

      - alert: SterildRecordsNotSaved
        expr: sterild_warning{code=~"records_not_saved|records_damaged|state_not_saved|state_volatile"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} warns of {{ $labels.code }}. Check its SD card."

      - alert: SterildBrokerAway
        expr: sterild_mqtt_connected == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} can't use its MQTT broker, so its records wait. The gateway's log says why."

      - alert: SterildLampWorn
        expr: max without (code) (sterild_warning{code=~"lamp_life|lamp_starts"}) == 1
        labels: {severity: info}
        annotations:
          summary: "The lamp in {{ $labels.instance }} is near or past the end of its rated life."

      - alert: SterildCheckDue
        expr: sterild_check_due == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is due for its {{ $labels.check }}. `sterilctl dose show` says why."

      # `up` is 0 when the gateway can't be reached, and `sterild_up` when the gateway can't reach the daemon.
      - alert: SterildSilent
        expr: up{job="sterild"} == 0 or sterild_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} can't be reached, so nobody knows whether its lamp is on."
