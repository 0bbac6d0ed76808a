package scripted

import (
	"cmp"
	"errors"
	"time"

	"go.starlark.net/starlark"

	"fairnet/scheme"
	"fairnet/units"
)

// source is a script's half at a source, and the script's own object for it.
type source struct {
	object
	half
	demand    scheme.Demand
	allowed   units.Rate
	roundTrip time.Duration
	now       units.Time
}

func (s *Script) newSource(config scheme.SourceConfig) scheme.Source {
	made := &source{half: half{machine: s.mustMachine(config.Values), log: config.Log}, allowed: config.Demand.Initial}
	made.SetDemand(config.Demand, config.Now)
	return made
}

func (s *source) Stamp(packet scheme.Packet) {
	// No port's script sees a last packet.
	if s.script.settings.signals(packet.Header) && !packet.Last {
		s.now = packet.Now
		s.visit(stamp, s, packet, 1)
	}
}

func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	if s.script.settings.signals(answer.Header) {
		s.now, s.roundTrip = answer.Now, roundTrip
		s.visit(feedback, s, answer, 1)
	}
}

func (s *source) SetDemand(demand scheme.Demand, now units.Time) {
	s.demand, s.allowed, s.now = demand, min(s.allowed, demand.Peak), now
}

func (s *source) Allowed() units.Rate { return s.allowed }

func (s *source) kept() (map[string]*starlark.Dict, int) {
	return map[string]*starlark.Dict{"state": s.state}, sourceMemory
}

func (s *source) Type() string        { return "source" }
func (s *source) String() string      { return describe(s) }
func (s *source) AttrNames() []string { return fieldsOf["source"].all() }

func (s *source) Attr(name string) (starlark.Value, error) {
	switch name {
	case "allowed":
		return starlark.Float(s.allowed), nil
	case "peak":
		return starlark.Float(s.demand.Peak), nil
	case "min":
		return starlark.Float(s.demand.Min), nil
	case "weight":
		// A flow that asks for nothing has no weight, and scripts divide by this.
		return starlark.Float(cmp.Or(s.demand.Weight, 1)), nil
	case "round_trip":
		return starlark.Float(s.roundTrip.Seconds()), nil
	case "now":
		return starlark.Float(s.now.Seconds()), nil
	case "state":
		return s.stateDict(), nil
	case "parameters":
		return s.parameters, nil
	}
	return nil, checkField("source", name, false)
}

func (s *source) SetField(name string, value starlark.Value) error {
	switch name {
	case "allowed":
		var rate units.Rate
		if err := setRate(&rate, "source", name, value); err != nil {
			return err
		}
		if rate = min(rate, s.demand.Peak); !rate.Finite() {
			return errors.New("source.allowed is set to inf, and no source can send that fast; source.peak is inf for a flow with no peak, so a port must lower it")
		}
		s.allowed = rate
		return nil
	case "state":
		return setDict(&s.state, "source", name, value)
	}
	return checkField("source", name, true)
}
