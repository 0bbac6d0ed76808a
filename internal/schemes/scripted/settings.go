package scripted

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"go.starlark.net/starlark"

	"fairnet/internal/text/suggest"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// settings is what a script declares about itself, in top-level variables.
type settings struct {
	honoursMin, honoursWeight, countsFeedback, controlFirst bool

	signal     scheme.Signal
	grants     grant
	byDelivery bool
	tolerance  units.Fraction

	converges         units.Fraction
	recovers, endures bool
	within            time.Duration
}

// grant is the field of an answer that holds the rate at which its source may send.
type grant int

const (
	noGrant grant = iota
	explicitGrant
	stampGrant
)

type setter func(*settings, starlark.Value) error

var setters = map[string]setter{
	"honours_min":     flag(func(s *settings) *bool { return &s.honoursMin }),
	"honours_weight":  flag(func(s *settings) *bool { return &s.honoursWeight }),
	"counts_feedback": flag(func(s *settings) *bool { return &s.countsFeedback }),
	"control_first":   flag(func(s *settings) *bool { return &s.controlFirst }),
	"signal": choice(func(s *settings) *scheme.Signal { return &s.signal },
		map[string]scheme.Signal{"interleaved": scheme.ResourceManagement, "periodic": scheme.Periodic, "flagged": scheme.Flagged}),
	"grants":    choice(func(s *settings) *grant { return &s.grants }, map[string]grant{"explicit": explicitGrant, "stamp": stampGrant}),
	"judged_by": choice(func(s *settings) *bool { return &s.byDelivery }, map[string]bool{"allowed": false, "delivered": true}),
	"tolerance": func(s *settings, value starlark.Value) error {
		number, ok := starlark.AsFloat(value)
		if s.tolerance = units.Fraction(number); !ok || !(number > 0 && number < 1) {
			return fmt.Errorf("must be above 0 and below 1, such as 0.05 for 5%%, not %s", show(value))
		}
		return nil
	},
	"promises": setPromises,
}

var promiseSetters = map[string]setter{
	"recovers": flag(func(s *settings) *bool { return &s.recovers }),
	"endures":  flag(func(s *settings) *bool { return &s.endures }),
	"converges": func(s *settings, value starlark.Value) error {
		number, ok := numberOrTruth(value)
		if s.converges = units.Fraction(number); !ok || !(number >= 0 && number <= 1) {
			return fmt.Errorf("must be True, False or a share of networks from 0 to 1, not %s", show(value))
		}
		return nil
	},
	"within": func(s *settings, value starlark.Value) error {
		number, ok := starlark.AsFloat(value)
		if !ok || !(number >= 0.001 && number <= 600) {
			return fmt.Errorf("must be from 0.001 to 600 seconds, not %s", show(value))
		}
		s.within = units.Seconds(number).Duration()
		return nil
	},
}

func settingNames() []string { return slices.Sorted(maps.Keys(setters)) }

func (s *Script) readSettings(globals starlark.StringDict) (read settings, faults Errors) {
	read = settings{
		honoursMin: s.outline.fields["min"], honoursWeight: s.outline.fields["weight"], signal: scheme.ResourceManagement,
		converges: 1, recovers: true, within: 3 * time.Second,
	}
	for _, name := range settingNames() {
		if value := globals[name]; value != nil {
			if err := setters[name](&read, value); err != nil {
				faults = append(faults, s.errorAt(name, "%s %v", name, err))
			}
		}
	}
	if read.countsFeedback && read.signal == scheme.Periodic {
		faults = append(faults, s.errorAt("counts_feedback", `counts_feedback needs answers in proportion to data, which signal = "periodic" does not give`))
	}
	return read, faults
}

func flag(field func(*settings) *bool) setter {
	return func(s *settings, value starlark.Value) error {
		truth, ok := value.(starlark.Bool)
		if *field(s) = bool(truth); !ok {
			return fmt.Errorf("must be True or False, not %s", show(value))
		}
		return nil
	}
}

func choice[T any](field func(*settings) *T, choices map[string]T) setter {
	return func(s *settings, value starlark.Value) error {
		word, _ := starlark.AsString(value)
		chosen, ok := choices[word]
		if *field(s) = chosen; !ok {
			return fmt.Errorf("cannot be %s; %s", show(value), suggest.Hint(word, slices.Sorted(maps.Keys(choices))))
		}
		return nil
	}
}

func setPromises(s *settings, value starlark.Value) error {
	dict, ok := value.(*starlark.Dict)
	if !ok {
		return fmt.Errorf(`must be a dict, such as {"converges": 0.9, "within": 5.0}, not %s`, show(value))
	}
	for key, value := range dict.Entries() {
		name, _ := starlark.AsString(key)
		if promiseSetters[name] == nil {
			return fmt.Errorf("has no key %s; %s", show(key), suggest.Hint(name, slices.Sorted(maps.Keys(promiseSetters))))
		}
		if err := promiseSetters[name](s, value); err != nil {
			return fmt.Errorf("%q %w", name, err)
		}
	}
	return nil
}

func (s settings) applyTo(d *scheme.Descriptor) {
	d.HonoursMin, d.HonoursWeight = s.honoursMin, s.honoursWeight
	d.Signal, d.ControlFirst = s.signal, s.controlFirst
	d.Judge = scheme.Judge{ByDelivery: s.byDelivery, Tolerance: s.tolerance}
	d.Promises = scheme.Promises{
		Converges: s.converges, Recovers: s.recovers && s.converges > 0, Endures: s.endures && s.converges > 0, Within: s.within,
	}
	if s.countsFeedback {
		d.Objective = func(scheme.Values) scheme.Objective { return scheme.Objective{Counts: scheme.DataAndFeedback} }
	}
	switch s.grants {
	case explicitGrant:
		d.Granted = func(answer *wire.Header) (units.Rate, bool) { return answer.Explicit, s.signals(answer) }
		if !s.countsFeedback {
			d.Merge = func(answer, other *wire.Header) { answer.Explicit = min(answer.Explicit, other.Explicit) }
		}
	case stampGrant:
		d.Granted = func(answer *wire.Header) (units.Rate, bool) {
			return answer.Stamp * units.Rate(answer.FlowWeight()), answer.Limited && s.signals(answer)
		}
	}
}

// signals reports whether a packet is what scripts know as a control packet, or the answer to one.
func (s *settings) signals(h *wire.Header) bool {
	return h.Control || s.signal == scheme.Flagged && (h.Ask || h.Type != wire.Forward)
}
