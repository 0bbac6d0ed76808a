# A nearby flow joins a link that a distant flow fills, and takes its half before the other has
# heard. Run it again with `--algorithm charny:increase_delay=200ms`, which is about 2·D.
name: charny-join
algorithm: charny
duration: 4s
defaults:
  link: {delay: 2ms}
links:
  - {between: [a, b], capacity: 100Mbit/s, delay: 40ms}
  - {between: [b, c], capacity: 10Mbit/s}
flows:
  - {name: far, path: [a, b, c]}
  - {name: near, path: [b, c], start: 2s}
