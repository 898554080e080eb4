apiVersion: 1
providers:
  - name: freddie-gateway
    type: file
    options:
      path: /etc/grafana/dashboards
