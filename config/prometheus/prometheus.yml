# Prometheus for docker-compose.yml. Elsewhere, change the targets and add your Alertmanager.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # One job for all the instances that share a database. The rules need its name to begin with freddie-gateway.
  - job_name: freddie-gateway
    static_configs:
      - targets: ["gateway:8080", "standby:8080"]
