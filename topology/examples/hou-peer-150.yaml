# Hou, Panwar and Tzeng 2004, peer-to-peer network, at the paper's own 150 Mbit/s.
name: hou-peer-150
algorithm: gmm
duration: 3s
feedback_every: 32
defaults:
  link: {delay: 5ms, utilization: 0.95, capacity: 150Mbit/s}
links:
  - {between: [sw1, sw2]}
flows:
  - {name: s1, path: [sw1, sw2], min: 57Mbit/s, peak: 142.5Mbit/s}
  - {name: s2, path: [sw1, sw2], min: 14.25Mbit/s, peak: 35.625Mbit/s}
  - {name: s3, path: [sw1, sw2], min: 7.125Mbit/s, peak: 71.25Mbit/s}
