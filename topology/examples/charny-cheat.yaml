# One flow of four sends three times its allowed rate. Run it again with `--set police=true`.
name: charny-cheat
algorithm: charny
duration: 4s
defaults:
  link: {delay: 5ms, utilization: 0.9}
links:
  - {between: [a, b], capacity: 20Mbit/s}
  - {between: [b, c], capacity: 10Mbit/s}
flows:
  - {name: honest, path: [a, b, c], count: 2}
  - {name: near, path: [b, c]}
  - {name: cheat, path: [a, b, c], cheat: 3}
