apiVersion: 1
datasources:
  - name: Prometheus (fairnet)
    uid: fairnet-prometheus
    type: prometheus
    access: proxy
    url: http://127.0.0.1:${FAIRNET_PROMETHEUS_PORT}
    jsonData:
      # The scrape interval. Without it, Grafana takes rates over a whole minute.
      timeInterval: 1s
