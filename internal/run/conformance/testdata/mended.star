"""Slow flows keep what they use, and the others split the rest."""

promises = {"converges": True, "recovers": True, "within": 2.0}

def stamp(source, packet):
    packet.current, packet.explicit = source.allowed, source.peak

def forward(port, packet):
    port.flows[packet.flow] = packet.current
    others = [rate for flow, rate in port.flows.items() if flow != packet.flow]

    # Each slow flow raises the share of the rest, which may show the next flow to be slow too.
    left, sharing = port.capacity, len(port.flows)
    for rate in sorted(others):
        if rate < left / sharing:
            left, sharing = left - rate, sharing - 1
    port.advertised = left / sharing

    packet.explicit = min(packet.explicit, port.advertised)

def feedback(source, packet):
    source.allowed = packet.explicit
