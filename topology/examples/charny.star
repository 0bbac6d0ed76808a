"""Charny's consistent marking: max-min rates, with feedback counted as load."""
signal = "flagged"
grants = "stamp"
counts_feedback = True

def stamp(source, packet):
    wanted = source.peak / source.weight
    packet.stamp = min(wanted, source.state.get("granted", inf))
    packet.limited = packet.stamp == wanted

def forward(port, packet):
    port.flows[packet.flow] = [packet.stamp, packet.cost, False]
    left, costs = port.capacity, sum([flow[1] for flow in port.flows.values()])
    for flow in sorted(port.flows.values()):       # the slowest first
        share = left / costs
        flow[2] = flow[0] < share * (1 - 1e-9)     # marked: it is held back elsewhere
        if flow[2]:
            left, costs = left - flow[0] * flow[1], costs - flow[1]
    port.advertised = share
    if not port.flows[packet.flow][2]:
        explain("The flow is not marked, so it gets the share of", bps(share), ".")
        packet.stamp, packet.limited = min(packet.stamp, share), True
        port.flows[packet.flow][0] = packet.stamp

crossing = forward                                 # answers load the way back

def feedback(source, packet):
    source.state["granted"] = packet.stamp if packet.limited else inf
    if packet.limited:
        source.allowed = packet.stamp * packet.weight
