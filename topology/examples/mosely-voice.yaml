# Mosely 1984, the voice network of chapter 5, with rates multiplied by 100. Forty pairs talk in
# turn; routes and partners are those of the thesis's program. As there, a talker hears the control
# through a packet of its own every 100 ms, and queues are long enough to lose nothing.
name: mosely-voice
algorithm: mosely
duration: 30s
packet_size: 500
control_interval: 100ms
feedback_every: 1000
flow_timeout: 30s
defaults:
  link: {delay: 3ms, utilization: 0.8, queue: 30s}
links:
  - {between: [in1, hub], capacity: 4Mbit/s}
  - {between: [in2, hub], capacity: 4Mbit/s}
  - {between: [in3, hub], capacity: 4Mbit/s}
  - {between: [in4, hub], capacity: 4Mbit/s}
  - {between: [hub, out1], capacity: 4Mbit/s}
  - {between: [hub, out2], capacity: 4Mbit/s}
  - {between: [hub, out3], capacity: 4Mbit/s}
  - {between: [hub, out4], capacity: 4Mbit/s}
flows:
  - {name: a-calls, path: [in1, hub, out4], count: 2, traffic: {kind: voice, partner: a-replies}}
  - {name: a-replies, path: [in4, hub, out1], count: 2, traffic: {kind: voice, partner: a-calls}}
  - {name: b-calls, path: [in1, hub, out4], count: 4, traffic: {kind: voice, partner: b-replies}}
  - {name: b-replies, path: [in4, hub, out2], count: 4, traffic: {kind: voice, partner: b-calls}}
  - {name: c-calls, path: [in1, hub, out4], count: 2, traffic: {kind: voice, partner: c-replies}}
  - {name: c-replies, path: [in4, hub, out3], count: 2, traffic: {kind: voice, partner: c-calls}}
  - {name: d-calls, path: [in1, hub, out3], count: 4, traffic: {kind: voice, partner: d-replies}}
  - {name: d-replies, path: [in4, hub, out3], count: 4, traffic: {kind: voice, partner: d-calls}}
  - {name: e-calls, path: [in1, hub, out3], count: 2, traffic: {kind: voice, partner: e-replies}}
  - {name: e-replies, path: [in4, hub, out4], count: 2, traffic: {kind: voice, partner: e-calls}}
  - {name: f-calls, path: [in1, hub, out2], count: 4, traffic: {kind: voice, partner: f-replies}}
  - {name: f-replies, path: [in4, hub, out4], count: 4, traffic: {kind: voice, partner: f-calls}}
  - {name: g-calls, path: [in1, hub, out1], count: 2, traffic: {kind: voice, partner: g-replies}}
  - {name: g-replies, path: [in4, hub, out4], count: 2, traffic: {kind: voice, partner: g-calls}}
  - {name: h-calls, path: [in2, hub, out4], count: 2, traffic: {kind: voice, partner: h-replies}}
  - {name: h-replies, path: [in3, hub, out1], count: 2, traffic: {kind: voice, partner: h-calls}}
  - {name: i-calls, path: [in2, hub, out4], count: 4, traffic: {kind: voice, partner: i-replies}}
  - {name: i-replies, path: [in3, hub, out2], count: 4, traffic: {kind: voice, partner: i-calls}}
  - {name: j-calls, path: [in2, hub, out4], count: 2, traffic: {kind: voice, partner: j-replies}}
  - {name: j-replies, path: [in3, hub, out3], count: 2, traffic: {kind: voice, partner: j-calls}}
  - {name: k-calls, path: [in2, hub, out3], count: 4, traffic: {kind: voice, partner: k-replies}}
  - {name: k-replies, path: [in3, hub, out3], count: 4, traffic: {kind: voice, partner: k-calls}}
  - {name: l-calls, path: [in2, hub, out3], count: 2, traffic: {kind: voice, partner: l-replies}}
  - {name: l-replies, path: [in3, hub, out4], count: 2, traffic: {kind: voice, partner: l-calls}}
  - {name: m-calls, path: [in2, hub, out2], count: 4, traffic: {kind: voice, partner: m-replies}}
  - {name: m-replies, path: [in3, hub, out4], count: 4, traffic: {kind: voice, partner: m-calls}}
  - {name: n-calls, path: [in2, hub, out1], count: 2, traffic: {kind: voice, partner: n-replies}}
  - {name: n-replies, path: [in3, hub, out4], count: 2, traffic: {kind: voice, partner: n-calls}}
