# The gateway's settings, for /etc/sterild/gateway.yaml. docs/gateway.md explains them.
# Without that file, the page can be reached only from the cabinet's own machine.
version: 1

web:
  listen: 0.0.0.0:8080
  # Names that lead here, beyond this machine's addresses, localhost and HOSTNAME.local.
  # hosts: [cabinet.example]
  # The address that people use, if a proxy is in front.
  # url: https://lab.example/cabinet1/
  # tls: {certificate: /etc/sterild/gateway.crt, key: /etc/sterild/gateway.key}

# docs/notifications.md explains these.
# notify:
#   - {ntfy: "https://ntfy.example/a-long-topic", when: [done, unfinished, fault]}

# docs/fleet.md explains these.
# mqtt:
#   host: broker.example
#   username: cabinet
#   password_file: /etc/sterild/mqtt.password
#   ca_file: /etc/sterild/broker-ca.crt
#   commands: false
#   home_assistant: false
