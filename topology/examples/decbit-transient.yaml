# DEC-TR-510, section 5.3.1: configuration 1, in which a shared router runs at half speed for a
# while. The report does not say which router; here it is the second.
name: decbit-transient
algorithm: decbit
duration: 30s
defaults:
  link: {delay: 0ms, utilization: 1, capacity: 4.8Mbit/s}
links:
  - {between: [r0, r1]}
  - {between: [r1, r2]}
  - {between: [r2, r3]}
  - {between: [r3, r4]}
  - {between: [r4, r5]}
  - {between: [r5, r6]}
  - {between: [r6, r7]}
  - {between: [r7, r8]}
  - {between: [r8, r9]}
  - {between: [r9, r10]}
flows:
  - {name: short, path: [r0, r1, r2], peak: 9.6Mbit/s}
  - {name: long, path: [r0, r1, r2, r3, r4, r5, r6, r7, r8, r9, r10], peak: 9.6Mbit/s}
events:
  - {at: 10s, port: [r1, r2], capacity: 2.4Mbit/s}
  - {at: 20s, port: [r1, r2], capacity: 4.8Mbit/s}
