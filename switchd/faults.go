package switchd

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/spec"
	"fairnet/units"
	"fairnet/wire"
)

// faults makes a link's seeded choices.
type faults struct {
	random *rand.Rand
	// losing says whether the last packet was lost, which makes losses come in runs.
	losing bool
}

func (f *faults) happens(chance units.Fraction) bool {
	return chance > 0 && f.random.Float64() < float64(chance)
}

// loses is Gilbert's two-state model: a run ends with chance 1/Run, and starts just often enough
// for the overall chance.
func (f *faults) loses(loss spec.Loss) bool {
	chance := loss.Chance
	if loss.Run > 0 && chance > 0 && chance < 1 {
		// A trace may ask for more loss than runs of this length can make, so they then grow.
		ends := min(units.Fraction(1/loss.Run), (1-chance)/chance)
		if f.losing {
			chance = 1 - ends
		} else {
			chance = ends * chance / (1 - chance)
		}
	}
	f.losing = f.happens(chance)
	return f.losing
}

func kindOf(packet *node.Packet) spec.PacketKind {
	switch {
	case packet.Type != wire.Forward:
		return spec.Answer
	case packet.Control:
		return spec.Probe
	}
	return spec.Data
}

// depart puts a packet that has used the link on the wire, through each fault in turn.
func (p *port) depart(packet *node.Packet) {
	link, f := &p.link, &p.faults
	p.meter.Sent += packet.Size
	if packet.Outside {
		p.meter.SentOutside += packet.Size
		if packet.Flow&wire.Undeclared != 0 {
			p.meter.SentUndeclared += packet.Size
		}
	}
	if packet.Step != nil {
		packet.Step.Left = p.clock
	}
	delay := link.DelayAt(p.clock)
	packet.At = p.clock.Add(delay)
	if link.FaultsOn != spec.AllPackets && !link.FaultsOn.Include(kindOf(packet)) {
		p.line.spared.add(packet)
		return
	}
	if link.Faultless() {
		f.losing = false
		p.line.direct.add(packet)
		return
	}
	if f.loses(link.LossAt(p.clock)) {
		p.drop(packet, &p.meter.Dropped.Loss)
		return
	}
	if link.Jitter > 0 {
		packet.At = packet.At.Add(time.Duration(f.random.Int64N(int64(link.Jitter) + 1)))
	}
	var detour time.Duration
	if f.happens(link.Reorder) {
		detour = link.Detour(delay, max(p.Network.PacketSize, packet.Size))
		packet.Later("The link holds the packet back, so that later ones can pass it.")
	}
	if f.happens(link.Duplicate) {
		p.meter.Duplicated++
		duplicate := p.Pool.Copy(packet)
		p.copyStep(packet, duplicate)
		p.line.add(duplicate, detour)
	}
	if f.happens(link.Corrupt) {
		// The packet still travels; the next hop's checksum refuses it.
		p.meter.Dropped.Corrupt++
		packet.Damage = 1 + f.random.Int32N(8*int32(packet.Header.Size()))
	}
	p.line.add(packet, detour)
}
