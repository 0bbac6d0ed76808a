# A tree is held to the share of its slow, distant branch. When that fails, the tree speeds up, and slows when it returns.
name: multicast
algorithm: gmm
duration: 12s
defaults:
  link: {capacity: 12.5Mbit/s, delay: 5ms, utilization: 0.8}
links:
  - {between: [a, b]}
  - {between: [b, c]}
  - {between: [c, d]}
  - {between: [b, e], capacity: 5Mbit/s, delay: 30ms}
  - {between: [e, f]}
flows:
  - {name: tv, from: a, to: [c, d, f]}
  - {name: near, from: a, to: d}
  - {name: far, from: b, to: e}
events:
  - {at: 4s, link: [e, f], down: true}
  - {at: 8s, link: [e, f], down: false}
