apiVersion: 1
providers:
  - name: linefill
    folder: linefill
    type: file
    options:
      path: /etc/grafana/dashboards
