# yaml-language-server: $schema=../deploy/scenario.schema.json
# Every key of a scenario file. Only `links` is required. scenario.md has the rules.
format: 1
name: reference
algorithm: {name: gmm}     # or just a name; other keys are the algorithm's parameters
duration: 12s
seed: 7                    # drives every random choice
tolerance: 1%              # how near its optimum a rate must be to count as converged

packet_size: 1200B
feedback_every: 10         # data packets for each answer
feedback_size: 120B
control_interval: 20ms     # a source that has asked for no answer this long sends a probe
flow_timeout: 1s           # a port forgets a silent flow, and a source stops without feedback
police: true               # drop what a flow sends beyond its allowed rate

x-radio: &radio            # keys that start with x- are ignored: a home for anchors
  loss: {chance: 1%, run: 3}
  jitter: 2ms
  faults_on: all           # or data, control or feedback

defaults:
  link: {delay: 5ms, utilization: 80%}
  flow: {peak: 8Mbit/s}

switches:                  # optional, for the map
  - {name: Paris, latitude: 48.85, longitude: 2.35}
  - {name: Zürich, latitude: 47.37, longitude: 8.54}

links:
  - {between: [Paris, Zürich], capacity: 20Mbit/s, queue: 50packets, burst: 3kB, control_first: true}
  - {between: [Zürich, Milan], capacity: 10Mbit/s, reverse: {capacity: 5Mbit/s}}
  - {between: [Paris, Milan], capacity: 10Mbit/s, delay: 20ms, reorder: 1%, duplicate: 0.1%, corrupt: 0.1%}
  - between: [Milan, train]
    <<: *radio
    discipline: {name: fq_codel, target: 10ms}
    ecn: true
    yield: true
    parameters: none       # its own values of the algorithm's, such as {update_interval: 100ms} under hayden
    trace: reference.csv   # the capacity of Milan>train over time
    capacity: 2Mbit/s      # and so this is for train>Milan alone

flows:
  - {name: backup, from: Paris, to: Milan}   # least delay; moves when a link fails or returns
  - {name: video, path: [Paris, Zürich], min: 2Mbit/s, initial: 3Mbit/s, start: 1s, stop: 9s}
  - {name: web, path: [Zürich, Milan, train], count: 3, packet_sizes: {kind: uniform, min: 200B, max: 1200B}}
  - {name: greedy, path: [Paris, Milan], cheat: 3, packet_sizes: {kind: exponential, mean: 500B}}
  - {name: alice, from: Paris, to: Zürich, peak: 500kbit/s, traffic: {kind: voice, talk: 1.2s, partner: bob}}
  - {name: bob, from: Zürich, to: Paris, peak: 500kbit/s}   # talks while alice is silent
  - {name: file, from: Paris, to: Zürich, size: 1MB, start: 2s}   # ends when its sink has it all
  - name: spare
    path: [Milan, Zürich]
    active: false          # waits for an event
    pacing: poisson
    control_interval: 50ms
    algorithm: none        # its own; by default it follows the scenario's
    weight: 1              # only some algorithms take another
    tunnel: false          # true carries the IP packets of real programs, in a namespace lab
    # tunnel_queue: auto   # for a tunnel; 100ms, 64kB or 50packets makes its queue a plain one

workloads:
  - {name: pages, from: Paris, to: Milan, load: 20%, size: {kind: pareto, mean: 30kB, shape: 1.2}}
  - {name: calls, among: [Paris, Zürich, Milan], arrivals: 20/s, size: 2kB, start: 1s, stop: 8s}

events:
  - {at: 2s, link: [Paris, Zürich], capacity: 10Mbit/s}   # both ways
  - {at: 3s, port: [Zürich, Milan], scramble: true}       # one way
  - {at: 4s, link: [Zürich, Milan], down: true}
  - {at: 6s, link: [Zürich, Milan], down: false}
  - {at: 7s, flow: web, peak: 1Mbit/s}                    # every copy
  - {at: 7s, flow: spare, active: true}
  - {at: 7s, workload: pages, load: 10%}
  - {at: 8s, flow: greedy, path: [Paris, Zürich, Milan]}
  - {at: 9s, switch: train, state: killed}
  - {at: 10s, switch: train, state: running}
