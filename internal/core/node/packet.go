package node

import (
	"slices"

	"fairnet/internal/core/inet"
	"fairnet/internal/core/sample"
	"fairnet/units"
	"fairnet/wire"
)

// Packet is a datagram inside a daemon. Its padding is all zeros, so only the length of that is kept.
// Whoever holds a packet passes it on, or returns it to the Pool.
type Packet struct {
	wire.Header
	// Size is what a link charges: the length of the datagram, or that of the IP packet alone if IP is set.
	Size units.Size
	// At is when the packet arrived, or is due to leave.
	At units.Time
	// Next is where a port will send it.
	Next Peer
	// Body is the IP packet of a packet with Payload.
	Body []byte
	// Damage, when not 0, is one more than the bit of the header to flip as it leaves.
	Damage int32
	// Step is nil unless the packet is being followed. The node that began it must end it.
	Step    *sample.Step
	explain func(format string, args ...any)

	store []byte
	small [16]byte
}

// Read decodes a datagram into p, which keeps no reference to it.
func (p *Packet) Read(datagram []byte) error {
	if err := p.Decode(datagram); err != nil {
		return err
	}
	p.Size, p.Body = units.Size(len(datagram)), nil
	if p.Payload {
		p.Body = datagram[p.Header.Size():]
	}
	if p.IP {
		inner, ok := inet.Parse(p.Body)
		if !ok {
			return wire.ErrField
		}
		p.Size, p.Body = units.Size(len(inner)), inner
	}
	p.Own()
	return nil
}

// Length is the least length of the datagram. That of an IP packet may be padded further.
func (p *Packet) Length() units.Size {
	if p.IP {
		return p.Header.Size() + p.Size
	}
	return p.Size
}

// TurnRound makes an IP packet into a switch's answer to it, which retraces its route.
func (p *Packet) TurnRound(answer inet.Packet) {
	p.Type, p.Flow, p.Markable, p.Congested = wire.Feedback, answer.Connection().Flow(), false, false
	p.Size, p.Body = units.Size(len(answer)), answer
}

// Write encodes p into a datagram of p.Length() bytes, and returns how many of them it wrote. The rest
// is padding, for the caller to zero.
func (p *Packet) Write(datagram []byte) int {
	p.Encode(datagram)
	if p.Damage != 0 {
		bit := p.Damage - 1
		datagram[bit/8] ^= 1 << (bit % 8)
	}
	written := int(p.Header.Size())
	if len(p.Body) > 0 {
		written += copy(datagram[written:], p.Body)
	}
	return written
}

// Own copies the route, the scheme's fields and the body into the packet's own memory.
func (p *Packet) Own() {
	route := len(p.Route.Bytes)
	extra := route + len(p.Extra)
	size := extra + len(p.Body)
	if p.store == nil {
		p.store = p.small[:]
	}
	if size > len(p.store) {
		p.store = slices.Grow([]byte(nil), size)
		p.store = p.store[:cap(p.store)]
	}
	store := p.store[:size]
	copy(store, p.Route.Bytes)
	// Most packets have neither, and even a copy of nothing is a call.
	if extra > route {
		copy(store[route:], p.Extra)
	}
	if size > extra {
		copy(store[extra:], p.Body)
	}
	p.Route.Bytes, p.Extra, p.Body = store[:route], store[route:extra], store[extra:]
}

// Pool recycles packets, so that the steady state allocates none.
type Pool struct{ free []*Packet }

// poolLimit bounds what an idle daemon keeps of its busiest moment.
const poolLimit = 1 << 16

// Get returns a packet whose header, Size, At and Body are for the caller to set.
func (pool *Pool) Get() *Packet {
	last := len(pool.free) - 1
	if last < 0 {
		return new(Packet)
	}
	p := pool.free[last]
	pool.free = pool.free[:last]
	p.Damage = 0
	return p
}

// Put takes a packet back.
func (pool *Pool) Put(p *Packet) {
	if len(pool.free) < poolLimit {
		pool.free = append(pool.free, p)
	}
}

// Copy duplicates a packet.
func (pool *Pool) Copy(original *Packet) *Packet {
	p := pool.Get()
	p.Header, p.Size, p.At, p.Next, p.Body = original.Header, original.Size, original.At, original.Next, original.Body
	p.Own()
	return p
}
