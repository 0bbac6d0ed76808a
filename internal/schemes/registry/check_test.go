package registry

import (
	"errors"
	"strings"
	"testing"

	"fairnet/internal/schemes/none"
	"fairnet/scheme"
	"fairnet/units"
)

func TestBuiltInSchemesPassTheChecksOfAUsersScheme(t *testing.T) {
	for _, descriptor := range (Registry{}).Emulated() {
		if faults := Check(descriptor); len(faults) > 0 {
			t.Errorf("%s: %v", descriptor.Name, faults)
		}
	}
}

type misreporting struct{ scheme.Port }

func (misreporting) State() scheme.State { return scheme.State{} }

func mine(name string) *scheme.Descriptor {
	descriptor := *none.Scheme
	descriptor.Name = name
	return &descriptor
}

func TestAddingASchemeLeavesOtherRegistriesAlone(t *testing.T) {
	base, _ := Registry{}.With(mine("a"), mine("b"), mine("c"))
	left, _ := base.With(mine("left"))
	right, _ := base.With(mine("right"))
	for _, c := range []struct {
		schemes    Registry
		has, lacks string
	}{{Registry{}, "charny", "a"}, {base, "a", "left"}, {left, "left", "right"}, {right, "right", "left"}} {
		if found, err := c.schemes.Find(c.has); err != nil || found.Name != c.has {
			t.Errorf("%s: %v", c.has, err)
		}
		if _, err := c.schemes.Find(c.lacks); err == nil {
			t.Errorf("%s is found beside %s", c.lacks, c.has)
		}
	}
}

func TestUnfitSchemesAreRefusedWithTheCause(t *testing.T) {
	type descriptor = scheme.Descriptor
	takes := func(parameters ...scheme.Parameter) func(*descriptor) {
		return func(d *descriptor) { d.Parameters = parameters }
	}
	gain := scheme.Parameter{Name: "gain", Kind: scheme.Float}
	for want, spoil := range map[string]func(*descriptor){
		`"charny": another scheme`: func(d *descriptor) { d.Name = "charny" },
		`"": Name must`:            func(d *descriptor) { d.Name = "" },
		`"a:b": Name must`:         func(d *descriptor) { d.Name = "a:b" },
		`"Mine": Name must`:        func(d *descriptor) { d.Name = "Mine" },
		`"a,b": Name must`:         func(d *descriptor) { d.Name = "a,b" },
		`"a.star": Name must`:      func(d *descriptor) { d.Name = "a.star" },
		"Summary must":             func(d *descriptor) { d.Summary = "" },
		"NewPort is nil":           func(d *descriptor) { d.NewPort = nil },
		"NewSource is nil":         func(d *descriptor) { d.NewSource = nil },
		"NewPort returned nil":     func(d *descriptor) { d.NewPort = func(scheme.PortConfig) scheme.Port { return nil } },
		"NewSource panicked":       func(d *descriptor) { d.NewSource = func(scheme.SourceConfig) scheme.Source { panic("no") } },
		"a method of scheme.Reporter": func(d *descriptor) {
			d.NewPort = func(scheme.PortConfig) scheme.Port { return misreporting{} }
		},
		"Objective.Level gives 0": func(d *descriptor) {
			d.Objective = func(scheme.Values) scheme.Objective {
				return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate { return load.Held }}
			}
		},
		"Signal 9":                      func(d *descriptor) { d.Signal = 9 },
		"must be a scheme.Window":       func(d *descriptor) { d.Signal = scheme.Acknowledged },
		"must be a scheme.Circulator":   func(d *descriptor) { d.Signal = scheme.Circulating },
		"must be a scheme.BackwardPort": func(d *descriptor) { d.Backward = true },
		"Judge.Tolerance":               func(d *descriptor) { d.Judge.Tolerance = 5 },
		"Promises.Given":                func(d *descriptor) { d.Promises.Given = scheme.Values{"gain": "1"} },
		"refuses the default": func(d *descriptor) {
			d.CheckParameters = func(scheme.Values, scheme.Facts) error { return errors.New("no") }
		},
		"listed twice":                  takes(gain, gain),
		`parameter "a=b"`:               takes(scheme.Parameter{Name: "a=b", Kind: scheme.Float}),
		"the algorithm itself":          takes(scheme.Parameter{Name: "name", Kind: scheme.Float}),
		`Kind "" is not`:                takes(scheme.Parameter{Name: "gain"}),
		"list of Choices":               takes(scheme.Parameter{Name: "rule", Kind: scheme.Choice}),
		`Default of gain "2" must be a`: takes(scheme.Parameter{Name: "gain", Kind: scheme.Float, Default: "2", Max: 1}),
		"must be scheme.Tunable":        takes(scheme.Parameter{Name: "gain", Kind: scheme.Float, PerPort: true}),
	} {
		spoilt := mine("mine")
		spoil(spoilt)
		if _, err := (Registry{}).With(spoilt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := (Registry{}).With(mine("a"), nil, mine("a")); err == nil || strings.Count(err.Error(), "\n") != 1 {
		t.Errorf("a nil scheme and a repeated one give %v", err)
	}
}
