package topology

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
	"fairnet/units"
)

const (
	defaultAlgorithm = "charny"
	defaultDuration  = 10 * time.Second
)

var scenarioKeys = []key[Scenario]{
	plain("name", ParseText, func(s *Scenario) *string { return &s.Name }),
	{"algorithm", (*reader).readCommonAlgorithm},
	plain("duration", parseInterval, func(s *Scenario) *time.Duration { return &s.Duration }),
	plain("seed", parseSeed, func(s *Scenario) *uint64 { return &s.Network.Seed }),
	plain("packet_size", parsePacketSize, func(s *Scenario) *units.Size { return &s.Network.PacketSize }),
	plain("feedback_every", parseCount(1_000_000), func(s *Scenario) *int { return &s.Network.FeedbackEvery }),
	plain("feedback_size", parsePacketSize, func(s *Scenario) *units.Size { return &s.Network.FeedbackSize }),
	plain("control_interval", parseInterval, func(s *Scenario) *time.Duration { return &s.Network.ControlInterval }),
	plain("flow_timeout", parseInterval, func(s *Scenario) *time.Duration { return &s.Network.FlowTimeout }),
	plain("police", parseBool, func(s *Scenario) *bool { return &s.Network.Police }),
	plain("tolerance", parseShare, func(s *Scenario) *units.Fraction { return &s.Tolerance }),
	{"format", func(r *reader, f field, _ *Scenario) { readValue(r, f, parseFormat) }},
	// The sections refer to each other, so they are read in this order, not in the file's.
	{name: "defaults"}, {name: "links"}, {name: "switches"}, {name: "flows"}, {name: "workloads"}, {name: "events"},
}

var defaultsKeys = []key[struct{}]{{name: "link"}, {name: "flow"}}

func parseFormat(text string) (float64, error) {
	if format, err := units.ParseNumber(text); err != nil || format != 1 {
		return 0, fmt.Errorf("%s is unknown; this version of fairnet reads format 1", units.Quote(text))
	}
	return 1, nil
}

func (r *reader) readScenario(root *yaml.Node) {
	s := r.scenario
	s.Name, s.Duration, s.Network = stem(r.file), defaultDuration, spec.DefaultNetwork()
	s.Algorithm = Algorithm{Name: defaultAlgorithm, Place: r.place(root)}
	readKeys(r, root, "the scenario", scenarioKeys, s)

	var linkDefaults, flowDefaults *yaml.Node
	if defaults := lookup(root, "defaults"); !absent(defaults) && readKeys(r, defaults, "defaults", defaultsKeys, nil) {
		linkDefaults, flowDefaults = lookup(defaults, "link"), lookup(defaults, "flow")
	}
	r.readLinks(lookup(root, "links"), linkDefaults)
	s.LinkParameters, r.parameters = r.parameters, nil
	if len(s.Ports) == 0 {
		// With no switches, all that follows would be wrong too.
		r.missing(root, 0, "links", "the scenario has no links; add some, such as links: [{between: [a, b], capacity: 10Mbit/s}]")
		return
	}
	r.readSwitches(lookup(root, "switches"))
	flows, events := lookup(root, "flows"), lookup(root, "events")
	startsAndStops := r.readFlows(flows, flowDefaults)
	r.readWorkloads(lookup(root, "workloads"), flowDefaults)
	written := r.readEvents(events)
	s.Events = slices.Concat(startsAndStops, written)
	if slices.Index(root.Content, events) < slices.Index(root.Content, flows) {
		s.Events = slices.Concat(written, startsAndStops)
	}
	slices.SortStableFunc(s.Events, func(a, b Event) int { return cmp.Compare(a.At, b.At) })
	r.checkEvents()
}
