# Flows join and leave two links, one change every five seconds. Every scheme can run it.
name: come-and-go
algorithm: charny
duration: 25s
defaults:
  link: {delay: 5ms, utilization: 0.8}
links:
  - {between: [a, b], capacity: 10Mbit/s}
  - {between: [b, c], capacity: 15Mbit/s}
flows:
  - {name: steady, path: [a, b, c]}
  - {name: first, path: [a, b], start: 5s, stop: 20s}
  - {name: burst, path: [b, c], count: 3, start: 10s, stop: 15s}
