package judge

import (
	"net/netip"

	"fairnet/internal/core/sample"
)

// realLosses is the packets that the real network lost between machines.
type realLosses struct {
	// to counts all of them, by the socket that they were meant for. toLiving is the part of that whose sender and receiver
	// were never killed.
	to, toLiving map[*socketTrack]int64
}

// countRealLosses adds up the gaps in the numbers that each node received, and the packets that were sent after the last of those.
func (c *Collector) countRealLosses(ledgers []sample.Ledger) realLosses {
	losses := realLosses{map[*socketTrack]int64{}, map[*socketTrack]int64{}}
	if len(c.machines) < 2 {
		return losses
	}
	for _, socket := range c.sockets {
		losses.to[socket] = socket.base.Arrivals.Lost
	}
	add := func(from, to netip.AddrPort, count int64) {
		if losses.to[c.sockets[to]] += count; !c.sockets[from].killed && !c.sockets[to].killed {
			losses.toLiving[c.sockets[to]] += count
		}
	}
	type pair struct{ node, peer netip.AddrPort }
	accounts, overflowed := map[pair]*sample.Crossing{}, map[netip.AddrPort]bool{}
	for _, ledger := range ledgers {
		overflowed[ledger.Address] = ledger.Overflowed
		for _, exchange := range ledger.Exchanges {
			if exchange.Crossing != nil {
				accounts[pair{ledger.Address, exchange.Peer}] = exchange.Crossing
			}
		}
	}
	for ends, account := range accounts {
		add(ends.peer, ends.node, account.Lost)
		everOverflowed, alive := overflowed[ends.peer]
		far := accounts[pair{ends.peer, ends.node}]
		if far == nil {
			far = &sample.Crossing{Overflowed: everOverflowed}
		}
		switch {
		case !alive || far.Overflowed:
		case far.Heard.Life == account.Sent.Life:
			// The counts wrap. If packets still moved, the receiver may have heard more than the sender's ledger has.
			add(ends.node, ends.peer, int64(max(int32(account.Sent.Count-far.Heard.Count), 0)))
		case !c.sockets[ends.peer].killed:
			// It has heard nothing from this process, though it was there all along.
			add(ends.node, ends.peer, int64(account.Sent.Count))
		}
	}
	return losses
}
