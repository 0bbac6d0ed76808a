// Package tcpmodel owns models of TCP's senders: Reno and CUBIC, over one way of recovering from loss.
// Windows are counted in packets, and each packet is answered. docs/tcp.md has the rules.
package tcpmodel

import (
	"math"
	"time"

	"fairnet/internal/schemes/none"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// The descriptors for the registry.
var (
	Reno = describe("reno", "a model of TCP Reno: one more packet each round trip, and half as many after a loss",
		"M. Allman, V. Paxson, E. Blanton, RFC 5681, 2009", func() control { return reno{} })
	Cubic = describe("cubic", "a model of TCP CUBIC: the window follows a cubic of the time since the last loss",
		"L. Xu, S. Ha, I. Rhee, V. Goel, L. Eggert, RFC 9438, 2023", func() control { return newCubic() })
)

func describe(name, summary, paper string, newControl func() control) *scheme.Descriptor {
	return &scheme.Descriptor{
		Name: name, Summary: summary, Paper: paper,
		Parameters: []scheme.Parameter{
			{Name: "ecn", Kind: scheme.Bool, Default: "false", Help: "let a link with ecn mark packets instead of dropping them"},
			{Name: "min_rto", Kind: scheme.Duration, Default: "200ms", Help: "the least that a retransmission timeout waits beyond the round trip"},
		},
		Standalone:  true,
		NewPort:     none.Scheme.NewPort,
		NewSource:   func(config scheme.SourceConfig) scheme.Source { return newSender(config, newControl()) },
		Signal:      scheme.Acknowledged,
		OwnTimeouts: timeoutMargin,
		ExtraBytes:  func(int, bool) int { return wire.ReceiptSize },
		Objective:   Objective,
		Judge:       scheme.Judge{ByDelivery: true, Tolerance: 0.1},
		// TCP favours short round trips, so it makes no claim to max-min.
		Promises: scheme.Promises{Within: 3 * time.Second},
	}
}

// Objective is max-min on the raw capacity, since TCP knows nothing of a link's utilization.
func Objective(scheme.Values) scheme.Objective {
	return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate {
		return (load.Capacity.Raw - load.Held) / units.Rate(load.Rising)
	}}
}

func timeoutMargin(values scheme.Values) time.Duration { return values.Duration("min_rto") }

// control is what Reno and CUBIC differ in.
type control interface {
	// grow opens the window for packets that have arrived, and says by which rule.
	grow(w *window, a arrival) rule
	// backOff gives the new threshold, after a loss, a mark or a timeout.
	backOff(size float64, timeout bool) float64
}

// window is the congestion window and the slow-start threshold, in packets.
type window struct{ size, threshold float64 }

func (w *window) slowStart() bool { return w.size < w.threshold }

// partOf is the part of a round trip's packets that some make up. Only whole packets are sent.
func (w *window) partOf(packets float64) float64 { return packets / math.Floor(w.size) }

// arrival is what one answer has told.
type arrival struct {
	now     units.Time
	packets float64
	// unused says that the flow had less to send than the window allowed, which then must not grow.
	unused bool
	// answered is the answer's own packet, and sent the newest that has left.
	answered, sent      wire.Sequence
	roundTrip, smoothed time.Duration
}
