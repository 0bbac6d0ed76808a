# The --listen address of each lab. Prometheus notices changes to this file by itself.
- targets: ["127.0.0.1:8471"]
