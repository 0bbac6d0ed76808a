# Weighted max-min on two links; halfway, one flow's weight rises from 1 to 5.
name: weighted
algorithm: charny
duration: 4s
defaults:
  link: {delay: 5ms, utilization: 0.9}
links:
  - {between: [a, b], capacity: 20Mbit/s}
  - {between: [b, c], capacity: 10Mbit/s}
flows:
  - {name: long, path: [a, b, c], weight: 2}
  - {name: first, path: [a, b]}
  - {name: capped, path: [a, b], weight: 4, peak: 6Mbit/s}
  - {name: second, path: [b, c]}
  - {name: light, path: [b, c], weight: 0.6}
events:
  - {at: 2s, flow: first, weight: 5}
