"""Builds a chain of 100 Linux bridges in Mininet, pings across it, and takes it down."""

import sys

from mininet.net import Mininet
from mininet.nodelib import LinuxBridge


def main() -> int:
    # Mininet's own initialisation would change the whole machine's sysctls.
    Mininet.inited = True
    net = Mininet(switch=LinuxBridge, controller=None)
    switches = [net.addSwitch(f"s{i}") for i in range(1, 101)]
    first, last = net.addHost("h1"), net.addHost("h2")
    nodes = [first, *switches, last]
    for near, far in zip(nodes, nodes[1:]):
        net.addLink(near, far)
    try:
        net.start()
        answer: str = first.cmd("ping -c 1 -w 20", last.IP())
    finally:
        net.stop()
    return 0 if " 1 received" in answer else 1


sys.exit(main())
