# Prometheus and Grafana, beside a lab: docker compose -f deploy/compose.yml up
# They share the machine's network, so that they and the lab can all stay on loopback.
name: fairnet-monitor

services:
  prometheus:
    image: prom/prometheus:v3.5.0
    network_mode: host
    command:
      - --config.file=/etc/fairnet/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=127.0.0.1:${FAIRNET_PROMETHEUS_PORT:-9471}
    volumes:
      - ${FAIRNET_MONITOR_CONFIG:-.}/prometheus:/etc/fairnet:ro,z

  grafana:
    image: grafana/grafana:12.1.0
    network_mode: host
    env_file: grafana/grafana.env
    environment:
      GF_SERVER_HTTP_PORT: ${FAIRNET_GRAFANA_PORT:-3471}
      FAIRNET_PROMETHEUS_PORT: ${FAIRNET_PROMETHEUS_PORT:-9471}
      FAIRNET_DASHBOARDS: /etc/fairnet/dashboards
    volumes:
      - ${FAIRNET_MONITOR_CONFIG:-.}/grafana/provisioning:/etc/grafana/provisioning:ro,z
      - ${FAIRNET_MONITOR_CONFIG:-.}/grafana/dashboards:/etc/fairnet/dashboards:ro,z
