package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/scenario/tracefile"
	"fairnet/internal/spec"
	"fairnet/units"
)

// linkSettings is what some keys say about one way of a link. The rest stays as it is.
type linkSettings struct {
	capacity     units.Rate
	queue, burst *spec.Amount
	delay        *time.Duration
	loss         *spec.Loss
	// With traced, a nil trace means "none".
	traced bool
	trace  *tracefile.Reading
	edits  []func(*spec.Link)
}

var portKeys = []key[linkSettings]{
	plain("capacity", ParseCapacity, func(s *linkSettings) *units.Rate { return &s.capacity }),
	{"delay", (*reader).readDelay},
	linkEdit("utilization", checked(parseShare, spec.CheckUtilization), func(l *spec.Link) *units.Fraction { return &l.Utilization }),
	{"queue", (*reader).readQueue},
	plain("burst", parseAmount, func(s *linkSettings) **spec.Amount { return &s.burst }),
	{"loss", (*reader).readLoss},
	linkEdit("reorder", units.ParseChance, func(l *spec.Link) *units.Fraction { return &l.Reorder }),
	linkEdit("duplicate", units.ParseChance, func(l *spec.Link) *units.Fraction { return &l.Duplicate }),
	linkEdit("corrupt", units.ParseChance, func(l *spec.Link) *units.Fraction { return &l.Corrupt }),
	linkEdit("jitter", ParseDelay, func(l *spec.Link) *time.Duration { return &l.Jitter }),
	linkEdit("faults_on", spec.ParsePackets, func(l *spec.Link) *spec.Packets { return &l.FaultsOn }),
	{"parameters", (*reader).readParameters},
	linkEdit("down", parseBool, func(l *spec.Link) *bool { return &l.Down }),
	{"control_first", (*reader).readControlFirst},
	{"discipline", (*reader).readDiscipline},
	linkEdit("ecn", parseBool, func(l *spec.Link) *bool { return &l.ECN }),
	linkEdit("yield", parseBool, func(l *spec.Link) *bool { return &l.Yield }),
	{"trace", (*reader).readTrace},
}

func linkEdit[V any](name string, parse parser[V], target func(*spec.Link) *V) key[linkSettings] {
	return key[linkSettings]{name, func(r *reader, f field, s *linkSettings) {
		if value, ok := readValue(r, f, parse); ok {
			s.edits = append(s.edits, func(l *spec.Link) { *target(l) = value })
		}
	}}
}

// then is s, overridden by later.
func (s linkSettings) then(later linkSettings) linkSettings {
	s.capacity, s.queue, s.burst = cmp.Or(later.capacity, s.capacity), cmp.Or(later.queue, s.queue), cmp.Or(later.burst, s.burst)
	s.delay, s.loss = cmp.Or(later.delay, s.delay), cmp.Or(later.loss, s.loss)
	if later.traced {
		s.traced, s.trace = true, later.trace
	}
	s.edits = slices.Concat(s.edits, later.edits)
	return s
}

// apply changes a port. Times become bytes at the capacity that s sets, or else at starting.
func (s linkSettings) apply(port *Port, starting units.Rate, packet units.Size) {
	link := &port.Link
	if s.delay != nil {
		link.Delay, link.DelayTrace, port.ownDelay = *s.delay, nil, *s.delay
	}
	if s.loss != nil {
		link.Loss, link.LossTrace, port.ownLoss = *s.loss, nil, s.loss.Chance
	}
	for _, edit := range s.edits {
		edit(link)
	}
	if s.capacity > 0 {
		link.Capacity, link.Trace, starting = s.capacity, nil, s.capacity
	}
	if s.traced {
		link.Trace, link.DelayTrace, link.LossTrace = nil, nil, nil
		link.Delay, link.Loss.Chance = port.ownDelay, port.ownLoss
	}
	if s.trace != nil {
		link.Follow(s.trace.Rate, s.trace.Delay, s.trace.Loss)
	}
	if s.tracesRate() {
		starting = link.Capacity
	}
	if s.queue != nil {
		link.Queue = max(s.queue.Size(starting, packet), packet)
	}
	if s.burst != nil {
		link.Burst = s.burst.Size(starting, packet)
	}
}

func (s linkSettings) tracesRate() bool { return s.trace != nil && s.trace.Rate != nil }

func (r *reader) readDelay(f field, s *linkSettings) {
	if delay, ok := readValue(r, f, ParseDelay); ok {
		s.delay = &delay
	}
}

// ParseCapacity reads the capacity of a link.
func ParseCapacity(text string) (units.Rate, error) {
	return within(checked(units.ParseRate, spec.CheckCapacity), 1, MaxCapacity)(text)
}

func parseAmount(text string) (*spec.Amount, error) {
	if number, err := units.ParseNumber(text); err == nil && number > 0 {
		return nil, fmt.Errorf("%s has no unit; write %vpackets, %[2]vms or %[2]vB", units.Quote(text), number)
	}
	for _, unit := range []string{"packets", "packet", "pkts", "pkt", "p"} {
		if number, ok := strings.CutSuffix(strings.ToLower(strings.TrimSpace(text)), unit); ok {
			if strings.TrimSpace(number) == "0" {
				return &spec.Amount{}, nil
			}
			packets, err := parseCount(1_000_000_000)(number)
			return &spec.Amount{Packets: packets}, err
		}
	}
	// A bare "m" could be minutes or megabytes.
	if _, err := units.ParseDuration(text); err == nil && !strings.HasSuffix(strings.ToLower(text), "m") {
		span, err := ParseDelay(text)
		return &spec.Amount{Span: span}, err
	}
	bytes, err := units.ParseSize(text)
	if err != nil {
		return nil, fmt.Errorf("%w (or a time such as 100ms, or 50packets)", err)
	}
	return &spec.Amount{Bytes: bytes}, nil
}

func (r *reader) readQueue(f field, s *linkSettings) {
	queue, ok := readValue(r, f, parseAmount)
	if packet := r.scenario.Network.PacketSize; ok && queue.Span == 0 && queue.Size(0, packet) < packet {
		r.fail(f.value, "queue %s cannot hold one packet of %v; write 1packet or more", units.Quote(f.value.Value), packet)
	} else if ok {
		s.queue = queue
	}
}

func (r *reader) readControlFirst(f field, s *linkSettings) {
	if first, ok := readValue(r, f, parseBool); ok {
		s.edits = append(s.edits, func(l *spec.Link) { l.Priority, l.ControlFirst = spec.Chosen(first), first })
	}
}

var lossKeys = []key[spec.Loss]{
	plain("chance", units.ParseChance, func(l *spec.Loss) *units.Fraction { return &l.Chance }),
	plain("run", within(checked(units.ParseNumber, spec.CheckRun), 1, 1e9), func(l *spec.Loss) *float64 { return &l.Run }),
}

func (r *reader) readLoss(f field, s *linkSettings) {
	since := len(r.problems)
	var loss spec.Loss
	if f.value.Kind == yaml.ScalarNode {
		loss.Chance, _ = readValue(r, f, units.ParseChance)
	} else if readKeys(r, f.value, "loss", lossKeys, &loss) && lookup(f.value, "chance") == nil {
		r.missing(f.value, since, "chance", "loss needs a chance, such as {chance: 2%, run: 5}")
	}
	// At least one packet gets through between two runs.
	if most := units.Fraction(loss.Run / (loss.Run + 1)); loss.Run > 0 && loss.Chance > most {
		r.fail(f.value, "loss in runs of %v cannot exceed %v; lower the chance or lengthen the run", loss.Run, most)
	}
	if since == len(r.problems) {
		s.loss = &loss
	}
}
