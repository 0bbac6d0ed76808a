package topology

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
	"fairnet/units"
)

// flowEntry is what a mapping says about a flow, or about the copies of one.
type flowEntry struct {
	name     string
	count    int
	path     []PortID
	from, to endpoint
	// sinks is nil unless to names several.
	sinks       []SwitchID
	start, stop units.Time
	tunnel      bool
	voice       voice
	offer       offer
	among       []SwitchID
	edits       []func(*Flow)
	keys        []keyPlace
	// lost is set when the way was given, but wrongly.
	lost bool
}

type endpoint struct {
	id    SwitchID
	given bool
}

var (
	// changingFlowKeys are those that an event may set.
	changingFlowKeys = []key[flowEntry]{
		{"path", func(r *reader, f field, e *flowEntry) {
			e.path = r.readPath(f)
			e.lost = e.lost || e.path == nil
		}},
		{"from", func(r *reader, f field, e *flowEntry) { e.from = r.readEndpoint(f, e) }},
		{"to", (*reader).readSinks},
		flowEdit("min", parseFiniteRate, func(f *Flow) *units.Rate { return &f.Settings.Min }),
		flowEdit("peak", units.ParseRate, func(f *Flow) *units.Rate { return &f.Settings.Peak }),
		flowEdit("weight", within(units.ParseNumber, 1e-6, 1e6), func(f *Flow) *float64 { return &f.Settings.Weight }),
		flowEdit("initial", parseInitial, func(f *Flow) *units.Rate { return &f.initial }),
		{packetSizesKey, (*reader).readSizes},
		flowEdit("cheat", within(units.ParseNumber, 1e-3, 1e3), func(f *Flow) *float64 { return &f.Settings.Cheat }),
		sizeKey,
		flowEdit("active", parseBool, func(f *Flow) *bool { return &f.Active }),
		{"sizes", (*reader).readSizes},
		flowEdit("pacing", parsePacing, func(f *Flow) *spec.Pacing { return &f.Settings.Pacing }),
		flowEdit("control_interval", parseOwnInterval, func(f *Flow) *time.Duration { return &f.Settings.ControlInterval }),
		{"algorithm", (*reader).readOwnAlgorithm},
		flowEdit(tunnelQueueKey, parseTunnelQueue, func(f *Flow) *spec.Amount { return &f.Settings.TunnelQueue }),
	}
	// lastingFlowKeys hold for a flow's whole life.
	lastingFlowKeys = []key[flowEntry]{
		plain("count", parseCount(MaxFlows), func(e *flowEntry) *int { return &e.count }),
		plain("start", parseTime, func(e *flowEntry) *units.Time { return &e.start }),
		plain("stop", parseStop, func(e *flowEntry) *units.Time { return &e.stop }),
		plain("tunnel", parseBool, func(e *flowEntry) *bool { return &e.tunnel }),
		{"traffic", (*reader).readTraffic},
	}
	flowDefaultKeys = slices.Concat(changingFlowKeys, lastingFlowKeys)
	flowKeys        = slices.Concat([]key[flowEntry]{plain("name", ParseText, func(e *flowEntry) *string { return &e.name })}, flowDefaultKeys)
)

func flowEdit[V any](name string, parse parser[V], target func(*Flow) *V) key[flowEntry] {
	return key[flowEntry]{name, func(r *reader, f field, e *flowEntry) {
		if value, ok := readValue(r, f, parse); ok {
			e.edits = append(e.edits, func(flow *Flow) { *target(flow) = value })
		}
	}}
}

// parsePacing gives even as the zero value, so that a file means the same whether it says so or not.
func parsePacing(text string) (spec.Pacing, error) {
	pacing, err := parseChoice(spec.EvenPacing, spec.PoissonPacing)(text)
	if pacing == spec.EvenPacing {
		return "", nil
	}
	return pacing, err
}

func parseInitial(text string) (units.Rate, error) {
	if text == "min" {
		return 0, nil
	}
	return parseFiniteRate(text)
}

func parseStop(text string) (units.Time, error) {
	if strings.EqualFold(text, "none") || strings.EqualFold(text, "never") {
		return units.Never, nil
	}
	span, err := parseInterval(text)
	return units.Time(span), err
}

func (r *reader) readEndpoint(f field, e *flowEntry) endpoint {
	id, ok := r.readSwitch(f)
	e.lost = e.lost || !ok
	return endpoint{id, ok}
}

// readFlowEntry reads a mapping on top of what e has inherited.
func (r *reader) readFlowEntry(node *yaml.Node, what string, keys []key[flowEntry], e *flowEntry) bool {
	e.edits, e.keys = slices.Clip(e.edits), slices.Clip(e.keys)
	var hasPath, hasEnd bool
	for key, value := range pairs(node) {
		switch key.Value {
		case "name":
		case "from", "to":
			hasEnd, e.path = true, nil
		case "path":
			hasPath, e.from, e.to, e.sinks = true, endpoint{}, endpoint{}, nil
		case formerSizesKey:
			if e.keys = append(e.keys, keyPlace{packetSizesKey, r.place(value)}); lookup(node, packetSizesKey) != nil {
				r.fail(key, "sizes is another name for packet_sizes; keep one of the two")
			}
		default:
			e.keys = append(e.keys, keyPlace{key.Value, r.place(value)})
		}
	}
	if hasPath && hasEnd {
		r.fail(node, "%s has both a path and from or to; keep one of the two", what)
		e.lost = true
	}
	return readKeys(r, node, what, keys, e)
}

// copyName is the name of copy i, from 0, of an entry that has the given count.
func copyName(name string, count, i int) string {
	if count == 0 {
		return name
	}
	return name + "-" + strconv.Itoa(i+1)
}

const companionSuffix = ".back"

// size is the number of flows that the entry makes.
func (e *flowEntry) size() int {
	if e.tunnel {
		return 2 * max(e.count, 1)
	}
	return max(e.count, 1)
}

// appendCopies adds the entry's flows, each like model.
func (e *flowEntry) appendCopies(flows []Flow, model *Flow) []Flow {
	flows = slices.Grow(flows, e.size())
	for i := range max(e.count, 1) {
		flow := *model
		flow.Name = copyName(e.name, e.count, i)
		flow.Settings.Voice = e.voice.between(flow.Name, e.voice.partnerOf(e.count, i))
		if e.offer.size != nil {
			flow.Settings.Transfers = e.transfersOf(flow.Name, flow.Name)
		}
		flows = append(flows, flow)
		if e.tunnel {
			flows = append(flows, companionOf(&flow))
		}
	}
	return flows
}

// companionOf is the way back of a tunnel. It has the tunnel's peak, weight, queue, algorithm and control interval, but reserves nothing.
func companionOf(tunnel *Flow) Flow {
	back := *tunnel
	back.Name, back.Companion, back.From, back.To = tunnel.Name+companionSuffix, true, tunnel.To, tunnel.From
	back.Settings = spec.Flow{Demand: spec.Demand{Peak: tunnel.Settings.Peak, Weight: tunnel.Settings.Weight}, Cheat: 1, Tunnel: true}
	back.Settings.TunnelQueue, back.Settings.Algorithm = tunnel.Settings.TunnelQueue, tunnel.Settings.Algorithm
	back.Settings.ControlInterval = tunnel.Settings.ControlInterval
	back.Path = make([]PortID, len(tunnel.Path))
	for i, port := range tunnel.Path {
		back.Path[len(back.Path)-1-i] = port.Reverse()
	}
	return back
}

// edit applies keys to a flow. It reports whether they left the minimum within the peak; if not,
// the minimum gives way.
func (f *Flow) edit(edits []func(*Flow)) bool {
	for _, edit := range edits {
		edit(f)
	}
	demand := &f.Settings.Demand
	fits := demand.Min <= demand.Peak
	demand.Min = min(demand.Min, demand.Peak)
	demand.Initial = min(max(f.initial, demand.Min), demand.Peak)
	f.Active = f.Active && !f.Removed
	return fits
}
