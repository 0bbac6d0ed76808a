# Hou, Panwar and Tzeng 2004, three-node network, at the paper's own 150 Mbit/s.
name: hou-three-node-150
algorithm: gmm
duration: 3s
feedback_every: 32
defaults:
  link: {delay: 5ms, utilization: 0.95, capacity: 150Mbit/s}
links:
  - {between: [sw1, sw2]}
  - {between: [sw2, sw3]}
flows:
  - {name: s1, path: [sw1, sw2, sw3], min: 28.5Mbit/s, peak: 71.25Mbit/s}
  - {name: s2, path: [sw1, sw2], min: 7.125Mbit/s, peak: 21.375Mbit/s}
  - {name: s3, path: [sw1, sw2], min: 14.25Mbit/s, peak: 71.25Mbit/s}
  - {name: s4, path: [sw2, sw3], min: 71.25Mbit/s, peak: 142.5Mbit/s}
