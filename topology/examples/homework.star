"""Slow flows keep what they use, and the others split the rest. It has a flaw."""

promises = {"converges": True, "recovers": True, "within": 2.0}

def stamp(source, packet):
    packet.current, packet.explicit = source.allowed, source.peak

def forward(port, packet):
    port.flows[packet.flow] = packet.current
    others = [rate for flow, rate in port.flows.items() if flow != packet.flow]

    # A flow that sends less than an equal share is held back elsewhere.
    equal = port.capacity / len(port.flows)
    slow = [rate for rate in others if rate < equal]
    port.advertised = (port.capacity - sum(slow)) / (len(port.flows) - len(slow))

    explain("Held back elsewhere:", [bps(rate) for rate in slow])
    packet.explicit = min(packet.explicit, port.advertised)

def feedback(source, packet):
    source.allowed = packet.explicit
