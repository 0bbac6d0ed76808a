# Rates settle in well under a second, so everything here is faster than usual.
global:
  scrape_interval: 1s
  evaluation_interval: 1s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: fairnet
    file_sd_configs:
      - files: [targets.yml]
