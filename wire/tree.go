package wire

// A tree's route has the label of each link, then two bytes of shape for each, and last the link by which
// an answer came. The first byte of a shape is one more than the link's parent, and the second holds these.
const (
	shapeSize    = 2
	standingBits = 0x03
	sinkBit      = 0x04
)

// AtSource is the Parent of a link that leaves the source's switch.
const AtSource = -1

// Standing says how far a link of a tree takes part in its flow. A link that was left out comes back by one
// step in each round trip, so that its ports have granted the flow's rate before they get its data.
type Standing uint8

const (
	// Member links carry every packet. All others carry only the headers of packets that ask for an answer.
	Member Standing = iota
	// Granted links have made a grant, which the source may not have taken up yet.
	Granted
	// Returning links have answered again.
	Returning
	// LeftOut links were silent, and the scheme at their ports no longer knows the flow.
	LeftOut
)

// NewTree joins one route for each sink. Routes share their links for as long as they begin alike.
func NewTree(routes [][]Label) Route {
	type step struct {
		parent int
		label  Label
	}
	var labels []Label
	var shapes []byte
	hops := map[step]int{}
	for _, route := range routes {
		at := AtSource
		for _, label := range route {
			next := step{at, label}
			if _, known := hops[next]; !known {
				hops[next], labels, shapes = len(labels), append(labels, label), append(shapes, byte(at+1), 0)
			}
			at = hops[next]
		}
		if at != AtSource {
			shapes[shapeSize*at+1] = sinkBit
		}
	}
	r := NewRoute(labels)
	r.Bytes, r.Tree = append(append(r.Bytes, shapes...), 0), true
	return r
}

// TreeOverhead is how much longer the route of a tree is than that of a path of as many links.
func TreeOverhead(links int) int { return shapeSize*links + 1 }

func (r Route) treeHops() int {
	if r.Wide {
		return len(r.Bytes) / (2 + shapeSize)
	}
	return len(r.Bytes) / (1 + shapeSize)
}

func (r Route) shape(hop int) []byte {
	return r.Bytes[len(r.Bytes)-1-shapeSize*(r.treeHops()-hop):][:shapeSize]
}

// Parent is the link that leads to link hop, or AtSource. It comes earlier in the route.
func (r Route) Parent(hop int) int {
	if r.Tree {
		return int(r.shape(hop)[0]) - 1
	}
	return hop - 1
}

// Sink reports whether link hop ends at a sink's switch.
func (r Route) Sink(hop int) bool {
	if r.Tree {
		return r.shape(hop)[1]&sinkBit != 0
	}
	return hop == r.Hops()-1
}

// Standing is that of link hop. Every link of a path is a Member.
func (r Route) Standing(hop int) Standing {
	if r.Tree {
		return Standing(r.shape(hop)[1] & standingBits)
	}
	return Member
}

// SetStanding changes a link of a tree.
func (r Route) SetStanding(hop int, standing Standing) {
	shape := r.shape(hop)
	shape[1] = shape[1]&^standingBits | byte(standing)
}

// Via is the link of a tree that an answer last crossed, or that of the sink which has just sent it.
func (r Route) Via() int { return int(r.Bytes[len(r.Bytes)-1]) }

// SetVia changes Via.
func (r Route) SetVia(hop int) { r.Bytes[len(r.Bytes)-1] = byte(hop) }

// suitsTree reports whether a header is one that a tree can have. Every link must follow an earlier one, so that
// no packet can go round in a loop.
func (h *Header) suitsTree() bool {
	r := h.Route
	if h.Outside || h.Payload || h.Transfer.Present || (h.Type < Forward || h.Type > Call) && h.Type != Waiting {
		return false
	}
	for hop := range r.treeHops() {
		if r.Parent(hop) >= hop || r.shape(hop)[1] > standingBits|sinkBit {
			return false
		}
	}
	return r.Via() < r.treeHops()
}
