# One long flow meets different company on each of three links. Every scheme can run it.
name: parking-lot
algorithm: charny
duration: 10s
defaults:
  link: {delay: 5ms, utilization: 0.8}
links:
  - {between: [a, b], capacity: 10Mbit/s}
  - {between: [b, c], capacity: 15Mbit/s}
  - {between: [c, d], capacity: 7.5Mbit/s}
flows:
  - {name: long, path: [a, b, c, d]}
  - {name: first, path: [a, b]}
  - {name: second, path: [b, c]}
  - {name: third, path: [c, d], count: 2}
