package scripted

import (
	"errors"

	"go.starlark.net/starlark"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// packet is a copy of a header's fields. Each call gets its own, so one that a script keeps still reads as it was.
type packet struct {
	object
	stamp, current, minimum, explicit units.Rate
	weight, cost                      float64
	size                              units.Size
	flow                              wire.FlowID
	limited, congested                bool
	gone                              bool
}

const packetBytes = 64

func packetFrom(lent scheme.Packet, cost float64) *packet {
	return &packet{
		stamp: lent.Stamp, current: lent.Current, minimum: lent.Minimum, explicit: lent.Explicit, limited: lent.Limited, congested: lent.Congested,
		weight: lent.FlowWeight(), cost: cost * lent.FlowWeight(), size: lent.Size, flow: lent.Flow,
	}
}

func (p *packet) giveBack(h *wire.Header) {
	h.Stamp, h.Current, h.Minimum, h.Explicit, h.Limited, h.Congested = p.stamp, p.current, p.minimum, p.explicit, p.limited, p.congested
	p.gone = true
}

func (p *packet) Type() string        { return "packet" }
func (p *packet) String() string      { return describe(p) }
func (p *packet) AttrNames() []string { return fieldsOf["packet"].all() }

func (p *packet) rate(name string) *units.Rate {
	switch name {
	case "stamp":
		return &p.stamp
	case "current":
		return &p.current
	case "minimum":
		return &p.minimum
	case "explicit":
		return &p.explicit
	}
	return nil
}

func (p *packet) Attr(name string) (starlark.Value, error) {
	switch name {
	case "flow":
		return starlark.MakeInt64(int64(p.flow)), nil
	case "size":
		return starlark.MakeInt64(int64(p.size)), nil
	case "weight":
		return starlark.Float(p.weight), nil
	case "cost":
		return starlark.Float(p.cost), nil
	case "limited":
		return starlark.Bool(p.limited), nil
	case "congested":
		return starlark.Bool(p.congested), nil
	}
	if rate := p.rate(name); rate != nil {
		return starlark.Float(*rate), nil
	}
	return nil, checkField("packet", name, false)
}

func (p *packet) SetField(name string, value starlark.Value) error {
	switch rate := p.rate(name); {
	case p.gone:
		return errors.New("this packet was kept from an earlier call, and has gone on its way; it can only be read")
	case rate != nil:
		return setRate(rate, "packet", name, value)
	case name == "limited":
		return setBit(&p.limited, name, value)
	case name == "congested":
		return setBit(&p.congested, name, value)
	}
	return checkField("packet", name, true)
}
