# Three ports update every 5, 20 and 150 ms, sources ask every 10 to 80 ms, and answers alone are
# delayed, reordered and lost. `mosely` settles all the same.
name: unlike-paces
algorithm: mosely
duration: 40s
feedback_every: 1000   # so that only control_interval sets how often a source asks
defaults:
  link: {delay: 25ms, utilization: 0.8, faults_on: feedback, jitter: 30ms, reorder: 20%, loss: 10%}
links:
  - {between: [a, b], capacity: 10Mbit/s, parameters: {update_interval: 5ms}}
  - {between: [b, c], capacity: 15Mbit/s}
  - {between: [c, d], capacity: 10Mbit/s, parameters: {update_interval: 150ms}}
flows:
  - {name: long, path: [a, b, c, d], control_interval: 80ms}
  - {name: first, path: [a, b], control_interval: 10ms}
  - {name: second, path: [b, c]}
  - {name: third, path: [c, d], control_interval: 15ms, peak: 2Mbit/s}
  - {name: late, path: [c, d], count: 3, start: 20s}
