# DEC-TR-510, section 5.6: nine flows join, one by one, a path that has room for 3 or 4 packets.
# A packet takes 2, 3, 4 and 5 ms at the ports and 1 ms at its source. The report gives neither
# the order of the routers nor the starting times.
name: decbit-overload
algorithm: decbit
duration: 36s
defaults:
  link: {delay: 0ms, utilization: 1, queue: 100packets}
  flow: {path: [r0, r1, r2, r3, r4], peak: 9.6Mbit/s}
links:
  - {between: [r0, r1], capacity: 4.8Mbit/s}
  - {between: [r1, r2], capacity: 3.2Mbit/s}
  - {between: [r2, r3], capacity: 2.4Mbit/s}
  - {between: [r3, r4], capacity: 1.92Mbit/s}
flows:
  - {name: u1}
  - {name: u2, start: 4s}
  - {name: u3, start: 8s}
  - {name: u4, start: 12s}
  - {name: u5, start: 16s}
  - {name: u6, start: 20s}
  - {name: u7, start: 24s}
  - {name: u8, start: 28s}
  - {name: u9, start: 32s}
