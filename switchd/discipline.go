package switchd

import (
	"math/rand/v2"

	"fairnet/internal/core/discipline"
	"fairnet/internal/core/node"
	"fairnet/internal/spec"
)

// disciplined is a port as its queue discipline sees it.
type disciplined struct {
	port   *port
	random *rand.Rand
}

func (d *disciplined) Overflow(packet *node.Packet) { d.remove(packet, &d.port.meter.Dropped.Queue) }
func (d *disciplined) Shed(packet *node.Packet)     { d.remove(packet, &d.port.meter.Dropped.Discipline) }

func (d *disciplined) remove(packet *node.Packet, reason *int64) {
	d.port.count(packet, -1)
	d.port.drop(packet, reason)
}

func (d *disciplined) Mark(packet *node.Packet) bool {
	if !d.port.link.ECN || !packet.Markable {
		return false
	}
	packet.Congested = true
	packet.Later("The queue discipline sets the congestion bit (ECN) instead of dropping the packet.")
	d.port.meter.ECNMarks++
	return true
}

func (d *disciplined) Draw() float64 {
	if d.random == nil {
		d.random = d.port.Network.Random(spec.DisciplineStream, uint64(d.port.id))
	}
	return d.random.Float64()
}

// setDiscipline hands the waiting packets to a discipline that starts afresh.
func (p *port) setDiscipline(settings spec.Discipline) {
	p.queue.waiting = discipline.Replace(p.queue.waiting, settings, &p.disciplined, p.clock)
}
