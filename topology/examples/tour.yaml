# A short tour: a flow joins, a link shrinks and a flow leaves, and the rates follow each time.
#
#   paris ──20 Mbit/s── zurich ──10 Mbit/s── milan
name: tour
algorithm: charny
duration: 8s
defaults:
  link: {delay: 5ms, utilization: 0.9}
links:
  - {between: [paris, zurich], capacity: 20Mbit/s}
  - {between: [zurich, milan], capacity: 10Mbit/s}
flows:
  - {name: backup, path: [paris, zurich, milan], stop: 6s}
  - {name: web, path: [paris, zurich]}
  - {name: call, path: [zurich, milan], peak: 2Mbit/s}
  - {name: video, path: [zurich, milan], start: 2s}
events:
  - {at: 4s, link: [zurich, milan], capacity: 5Mbit/s}
