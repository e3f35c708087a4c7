global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - ../config/alerts.yml

scrape_configs:
  - job_name: discern
    static_configs:
      - targets: ["discern:8080"]
