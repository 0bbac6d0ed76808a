package capture

import (
	"fairnet/internal/core/tree"
	"fairnet/wire"
)

// link is the one that a captured port sends on.
type link struct {
	label wire.Label
	copy  []byte
}

// CreateForPort is Create for the port of a labelled link. Each packet is recorded with that link's hop.
func CreateForPort(path string, label wire.Label) (*Writer, error) {
	w, err := Create(path)
	if err == nil {
		w.link = &link{label: label}
	}
	return w, err
}

// asCrossing undoes the step that a port gives the hop field for the next port's sake. The port's own
// hop is the one with its label, which no neighbouring link shares. A damaged header stays as it is.
// A tree's packet crossed the link once, so all but one of the copies that the port makes of it give nil.
func (l *link) asCrossing(datagram []byte) []byte {
	var header wire.Header
	if header.Decode(datagram) != nil {
		return datagram
	}
	next := int(header.Hop)
	switch {
	case header.Route.At(next) == l.label:
	case header.Type == wire.Forward:
		header.Hop = uint8(max(header.Route.Parent(next), 0))
	case header.Route.Tree:
		header.Hop = uint8(header.Route.Via())
	default:
		header.Hop++
	}
	if header.Route.Tree && header.Type == wire.Forward && next != tree.Original(header.Route, int(header.Hop)) {
		return nil
	}
	if int(header.Hop) == next {
		return datagram
	}
	l.copy = append(l.copy[:0], datagram...)
	header.Encode(l.copy)
	return l.copy
}
