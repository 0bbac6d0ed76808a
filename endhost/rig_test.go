package endhost

import (
	"net/netip"
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

const (
	ms     = units.Time(time.Millisecond)
	second = 1000 * ms
)

// obedient is a source half that starts at its initial rate, takes each answer's stamp, and shows
// its peak in its packets.
type obedient struct{ allowed, peak units.Rate }

func (o *obedient) Stamp(p scheme.Packet)                     { p.Explicit = o.peak }
func (o *obedient) Feedback(p scheme.Packet, _ time.Duration) { o.allowed = p.Stamp }
func (o *obedient) SetDemand(d scheme.Demand, _ units.Time)   { o.peak = d.Peak }
func (o *obedient) Allowed() units.Rate                       { return o.allowed }

// departure is a packet that the host has sent, and the label of the port that it went to.
type departure struct {
	node.Packet
	via wire.Label
}

// rig runs a host with one source, at a switch whose links have the labels 1 and 2.
type rig struct {
	node.Core
	shared *node.Shared
	sent   []departure
	// grant, when set, is the stamp of the answer that each asking packet gets after 10 ms.
	grant   func(at units.Time) units.Rate
	answers []*node.Packet
}

type fakePeer struct {
	rig   *rig
	label wire.Label
}

func (f fakePeer) Send(p *node.Packet) {
	r := f.rig
	r.sent = append(r.sent, departure{*p, f.label})
	if p.Ask && r.grant != nil {
		r.answers = append(r.answers, answerTo(p.Header, p.At+10*ms, r.grant(p.At)))
	}
}

func answerTo(h wire.Header, at units.Time, stamp units.Rate) *node.Packet {
	h.Type, h.Ask, h.Stamp = wire.Feedback, false, stamp
	return &node.Packet{Header: h, Size: h.Size(), At: at}
}

func always(rate units.Rate) func(units.Time) units.Rate {
	return func(units.Time) units.Rate { return rate }
}

// sending is a flow that starts at a rate.
func sending(at units.Time, rate units.Rate) config.FlowChange {
	demand := spec.Demand{Peak: units.Unlimited, Weight: 1, Initial: rate}
	return config.FlowChange{At: at, Active: true, Route: []wire.Label{1, 7}, Flow: spec.Flow{Demand: demand, Cheat: 1}}
}

func newRig(d scheme.Descriptor, changes ...config.FlowChange) *rig {
	d.NewSource = func(c scheme.SourceConfig) scheme.Source { return &obedient{c.Demand.Initial, c.Demand.Peak} }
	at := &config.Switch{Name: "a"}
	for label := range uint16(2) {
		at.Links = append(at.Links, config.Link{Label: wire.Label(label + 1), Out: netip.AddrPortFrom(netip.IPv6Loopback(), label+1)})
	}
	r := &rig{shared: &node.Shared{
		Scheme: &d, Network: spec.DefaultNetwork(), Grid: sample.NewGrid(time.Second, nil), Directory: config.Directory{"a": at},
	}}
	r.Core = NewHost(r.shared, &config.Host{Switch: "a", Sources: []config.Source{{ID: 5, Changes: changes}}},
		func(to netip.AddrPort) node.Peer { return fakePeer{r, wire.Label(to.Port())} })
	return r
}

func (r *rig) runTo(t units.Time) {
	for {
		switch now := r.Deadline(); {
		case len(r.answers) > 0 && r.answers[0].At < min(now, t):
			answer := r.answers[0]
			r.answers = r.answers[1:]
			r.Receive(answer)
		case now < t:
			r.Advance(now)
		default:
			return
		}
	}
}

// between is what was sent from one time until another.
func (r *rig) between(from, to units.Time) []departure {
	r.runTo(to)
	return slices.DeleteFunc(slices.Clone(r.sent), func(p departure) bool { return p.At < from || p.At >= to })
}

type tally struct {
	data, control, asks, lasts int
	bits                       float64
}

func (r *rig) tally(from, to units.Time) (t tally) {
	for _, p := range r.between(from, to) {
		switch t.bits += p.Size.Bits(); {
		case p.Last:
			t.lasts++
		case p.Control:
			t.control++
		default:
			t.data++
		}
		if p.Ask {
			t.asks++
		}
	}
	return t
}
