# Has Prometheus watch the cabinets. Merge it into /etc/prometheus/prometheus.yml; docs/fleet.md explains it.
global:
  evaluation_interval: 15s

rule_files: [sterild-alerts.yml]

scrape_configs:
  - job_name: sterild  # the rules know the cabinets by this name
    scrape_interval: 15s
    scrape_timeout: 14s  # the gateway waits 10 s for a daemon that hangs, and then says so
    authorization: {credentials_file: sterild.token}
    # scheme: https
    # tls_config: {ca_file: sterild-ca.crt}
    static_configs:
      - targets: [cabinet-1.example:8080, cabinet-2.example:8080]
