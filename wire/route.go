package wire

import "encoding/binary"

// Label names a link. No two links at one switch share a label, so a list of them can be followed
// in either direction.
type Label uint16

// MaxHops is the most links in a route, be it a path or a tree.
const MaxHops = 255

// Route is the labels of a path's links: a byte each, or two when Wide. That of a Tree also says how
// its links are joined.
type Route struct {
	Bytes []byte
	Wide  bool
	Tree  bool
}

// NewRoute encodes labels as narrowly as they allow.
func NewRoute(labels []Label) Route {
	var r Route
	for _, label := range labels {
		r.Wide = r.Wide || label > 0xff
	}
	for _, label := range labels {
		if r.Wide {
			r.Bytes = append(r.Bytes, byte(label>>8))
		}
		r.Bytes = append(r.Bytes, byte(label))
	}
	return r
}

// Hops is the number of links.
func (r Route) Hops() int {
	if r.Tree {
		return r.treeHops()
	}
	if r.Wide {
		return len(r.Bytes) / 2
	}
	return len(r.Bytes)
}

// At is the label of link hop, which must be below Hops.
func (r Route) At(hop int) Label {
	if r.Wide {
		return Label(binary.BigEndian.Uint16(r.Bytes[2*hop:]))
	}
	return Label(r.Bytes[hop])
}
