# For `promtool test rules`. Each alert must fire for the cabinet "bad", and not for the cabinet "good".
rule_files: [../../config/sterild-alerts.yml]
evaluation_interval: 1m

tests:
  - name: stuck UV alerts at once, stands through silence, and ends with the fault
    interval: 1m
    input_series:
      - {series: 'sterild_fault{instance="bad",code="relay_stuck"}', values: 0 1 stale _x57 0}
      - {series: 'sterild_fault{instance="bad",code="relay_failed"}', values: 0 0 stale _x57 0}
      - {series: 'sterild_lamp_on{instance="good"}', values: 1x60}
      - {series: 'sterild_door_open{instance="good"}', values: 0x60}
    alert_rule_test:
      - {alertname: SterildUvMayBeStuckOn, eval_time: 0m}
      - alertname: SterildUvMayBeStuckOn
        eval_time: 1m
        exp_alerts: &stuck
          - exp_labels: {instance: bad, severity: critical}
            exp_annotations: {summary: "UV may be stuck on in bad. Cut the lamp's power before anyone goes near it."}
      - {alertname: SterildUvMayBeStuckOn, eval_time: 59m, exp_alerts: *stuck}
      - {alertname: SterildUvMayBeStuckOn, eval_time: 60m}
      - {alertname: SterildFault, eval_time: 1m}

  - name: a relay that can't be written may be stuck on
    interval: 1m
    input_series:
      - {series: 'sterild_fault{instance="bad",code="relay_failed"}', values: 1}
    alert_rule_test:
      - {alertname: SterildUvMayBeStuckOn, eval_time: 0m, exp_alerts: *stuck}

  - name: so may a lamp that stays on with the door open
    interval: 15s
    input_series:
      - {series: 'sterild_lamp_on{instance="bad"}', values: 1x8}
      - {series: 'sterild_door_open{instance="bad"}', values: 0 1x7}
      - {series: 'sterild_lamp_on{instance="good"}', values: 1x7 1}
      - {series: 'sterild_door_open{instance="good"}', values: 0x7 1}
    alert_rule_test:
      - {alertname: SterildUvMayBeStuckOn, eval_time: 2m, exp_alerts: *stuck}

  - name: any other fault is named
    interval: 1m
    input_series:
      - {series: 'sterild_fault{instance="bad",code="lamp_dark"}', values: 0 1 0}
      - {series: 'sterild_fault{instance="good",code="lamp_dark"}', values: 0 0 0}
    alert_rule_test:
      - alertname: SterildFault
        eval_time: 1m
        exp_alerts:
          - exp_labels: {instance: bad, code: lamp_dark, severity: warning}
            exp_annotations: {summary: "bad has the fault lamp_dark, and starts no cycle until it is cleared."}
      - {alertname: SterildFault, eval_time: 2m}
      - {alertname: SterildUvMayBeStuckOn, eval_time: 1m}

  - name: an unfinished cycle alerts while it is shown, and when no scrape saw it shown
    interval: 1m
    input_series:
      - {series: 'sterild_cycle_unfinished{instance="bad"}', values: 1x19 0x40}
      - {series: 'sterild_cycles_total{instance="bad",outcome="stopped"}', values: 3x29 4x30}
      - {series: 'sterild_cycle_unfinished{instance="good"}', values: 0x60}
      - {series: 'sterild_cycles_total{instance="good",outcome="completed"}', values: 0+1x60}
      - {series: 'sterild_cycles_total{instance="good",outcome="stopped"}', values: 7x29 5x30}
    alert_rule_test:
      - alertname: SterildCycleUnfinished
        eval_time: 19m
        exp_alerts: &unfinished
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations: {summary: "A cycle in bad did not finish. Its load needs a whole one."}
      - {alertname: SterildCycleUnfinished, eval_time: 25m}
      - {alertname: SterildCycleUnfinished, eval_time: 31m, exp_alerts: *unfinished}
      - {alertname: SterildCycleUnfinished, eval_time: 45m}

  - name: the warnings of the disk and of the lamp
    interval: 1m
    input_series:
      - {series: 'sterild_warning{instance="bad",code="records_not_saved"}', values: 1x5}
      - {series: 'sterild_warning{instance="bad",code="lamp_life"}', values: 1x5}
      - {series: 'sterild_warning{instance="bad",code="lamp_starts"}', values: 1x5}
      - {series: 'sterild_warning{instance="good",code="no_realtime"}', values: 1x5}
      - {series: 'sterild_check_due{instance="bad",check="selftest"}', values: 1x5}
      - {series: 'sterild_check_due{instance="good",check="selftest"}', values: 0x5}
    alert_rule_test:
      - {alertname: SterildRecordsNotSaved, eval_time: 0m}
      - alertname: SterildRecordsNotSaved
        eval_time: 1m
        exp_alerts:
          - exp_labels: {instance: bad, code: records_not_saved, severity: warning}
            exp_annotations: {summary: "bad warns of records_not_saved. Check its SD card."}
      - alertname: SterildCheckDue
        eval_time: 1m
        exp_alerts:
          - exp_labels: {instance: bad, check: selftest, severity: warning}
            exp_annotations: {summary: "bad is due for its selftest. `sterilctl dose show` says why."}
      - alertname: SterildLampWorn
        eval_time: 1m
        exp_alerts:
          - exp_labels: {instance: bad, severity: info}
            exp_annotations: {summary: "The lamp in bad is near or past the end of its rated life."}

  - name: a cabinet is silent without its daemon or its gateway, but not while it restarts
    interval: 1m
    input_series:
      - {series: 'up{job="sterild",instance="bad"}', values: 1 1 1 0 0 0}
      - {series: 'sterild_up{job="sterild",instance="bad"}', values: 0 0 0 stale}
      - {series: 'up{job="sterild",instance="good"}', values: 1 0 1 1 1 1}
      - {series: 'sterild_up{job="sterild",instance="good"}', values: 1 stale 0 1 1 1}
      - {series: 'up{job="printers",instance="good"}', values: 0x5}
    alert_rule_test:
      - alertname: SterildSilent
        eval_time: 2m
        exp_alerts: &silent
          - exp_labels: {job: sterild, instance: bad, severity: warning}
            exp_annotations: {summary: "bad can't be reached, so nobody knows whether its lamp is on."}
      - {alertname: SterildSilent, eval_time: 5m, exp_alerts: *silent}

  - name: a broker that stays away
    interval: 1m
    input_series:
      - {series: 'sterild_mqtt_connected{instance="bad"}', values: 0x15}
      - {series: 'sterild_mqtt_connected{instance="good"}', values: 1 0x14}
    alert_rule_test:
      - alertname: SterildBrokerAway
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations: {summary: "bad can't use its MQTT broker, so its records wait. The gateway's log says why."}
