# Hou, Panwar and Tzeng 2004, chain, at the paper's own 150 Mbit/s.
# Paths inferred from the table of rates.
name: hou-chain-150
algorithm: gmm
duration: 3s
feedback_every: 32
defaults:
  link: {delay: 5ms, utilization: 0.95, capacity: 150Mbit/s}
links:
  - {between: [sw1, sw2]}
  - {between: [sw2, sw3]}
  - {between: [sw3, sw4]}
  - {between: [sw4, sw5]}
flows:
  - {name: s1, path: [sw1, sw2, sw3, sw4], min: 7.125Mbit/s, peak: 71.25Mbit/s}
  - {name: s2, path: [sw2, sw3, sw4, sw5], min: 14.25Mbit/s, peak: 35.625Mbit/s}
  - {name: s3, path: [sw1, sw2], min: 21.375Mbit/s, peak: 142.5Mbit/s}
  - {name: s4, path: [sw2, sw3], min: 7.125Mbit/s, peak: 21.375Mbit/s}
  - {name: s5, path: [sw4, sw5], min: 49.875Mbit/s, peak: 142.5Mbit/s}
  - {name: s6, path: [sw3, sw4], min: 57Mbit/s, peak: 85.5Mbit/s}
