apiVersion: 1
providers:
  - name: Discern
    type: file
    options:
      path: /etc/grafana/dashboards
