package judge

import (
	"net/netip"

	"fairnet/internal/core/sample"
	"fairnet/result"
)

// balance accounts for every packet, from the ledgers of the nodes that are alive at the end.
func (c *Collector) balance(ledgers []sample.Ledger, losses realLosses) *result.Packets {
	var packets result.Packets
	// A node that was ever killed has lost some of its counts. Together such nodes are a box, and
	// the others say what went into it and came out.
	var inBox int64
	shortfall := map[netip.AddrPort]int64{}
	for _, ledger := range ledgers {
		packets.Sent += ledger.Originated
		packets.Delivered += ledger.Delivered + ledger.Merged
		packets.Merged += ledger.Merged
		packets.ControlBytes += ledger.ControlBytes
		packets.DataBytes += ledger.DataBytes
		packets.Notices += ledger.Notices
		packets.Rejected += ledger.Rejected
		packets.Duplicated += ledger.Duplicated
		packets.Dropped = packets.Dropped.Plus(ledger.Dropped)
		if c.sockets[ledger.Address].killed {
			inBox += ledger.Notices + ledger.Duplicated - ledger.Merged - ledger.Dropped.Total()
			continue
		}
		for _, exchange := range ledger.Exchanges {
			if c.sockets[exchange.Peer].killed {
				inBox += exchange.Sent - exchange.Received
			} else {
				shortfall[exchange.Peer] += exchange.Sent
				shortfall[ledger.Address] -= exchange.Received
			}
		}
	}
	for id := range c.ports {
		past := &c.ports[id].base
		packets.Rejected += c.sockets[c.setup.Addresses.Ports[id]].base.Rejected
		packets.Sent += past.Notices
		packets.Notices += past.Notices
		packets.ControlBytes += past.NoticeBytes
		packets.Duplicated += past.Duplicated
		packets.Delivered += past.Merged
		packets.Merged += past.Merged
		packets.Dropped = packets.Dropped.Plus(past.Dropped)
		inBox += past.Notices + past.Duplicated - past.Merged - past.Dropped.Total()
	}
	for socket, lost := range losses.to {
		packets.Dropped.BetweenMachines += lost
		inBox -= lost - losses.toLiving[socket]
	}
	// More can only come out of the box than went in if it made packets that it had no time to report.
	packets.Dropped.Killed += max(inBox, 0)
	packets.Duplicated += max(-inBox, 0)
	for _, ledger := range ledgers {
		if ledger.Overflowed {
			packets.Dropped.Kernel += max(shortfall[ledger.Address]-losses.toLiving[c.sockets[ledger.Address]], 0)
		}
	}
	packets.Unaccounted = packets.Sent + packets.Duplicated - packets.Delivered - packets.Dropped.Total()
	return &packets
}
