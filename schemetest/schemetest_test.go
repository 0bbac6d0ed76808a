package schemetest_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/schemes/charny"
	"fairnet/scheme"
	"fairnet/schemetest"
	"fairnet/units"
	"fairnet/wire"
)

var one = schemetest.Options{Networks: 1}

func TestRunPassesASchemeThatKeepsItsPromises(t *testing.T) {
	mine := *charny.Scheme
	mine.Name = "mine"
	schemetest.Run(t, &mine, schemetest.Options{Networks: 1, Seed: 3, Parameters: scheme.Values{"feedback": "hop-by-hop"}})
}

type (
	hoarder  struct{ port }
	gambler  struct{ port }
	panicker struct{ port }
	negative struct{ port }
	// silent hides its port's State.
	silent struct{ scheme.Port }
)

func (*hoarder) Forget(wire.FlowID)            {}
func (*gambler) Forward(packet scheme.Packet)  { packet.Explicit = units.Rate(1e6 + rand.Float64()) }
func (*panicker) Forward(scheme.Packet)        { panic("no") }
func (*negative) Forward(packet scheme.Packet) { packet.Explicit = -1 }

func withPort(half func() scheme.Port) *scheme.Descriptor {
	descriptor := split()
	descriptor.NewPort = func(scheme.PortConfig) scheme.Port { return half() }
	return descriptor
}

func TestFlawsThatOnlyGoAllows(t *testing.T) {
	for says, half := range map[string]func() scheme.Port{
		"still holds":        func() scheme.Port { return &hoarder{port{capacity: 1e6}} },
		"Two runs allowed":   func() scheme.Port { return &gambler{} },
		"schemetest_test.go": func() scheme.Port { return &panicker{} },
		"Explicit to -1":     func() scheme.Port { return &negative{} },
	} {
		if _, err := schemetest.Check(t.Context(), withPort(half), one); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q in: %v", says, err)
		}
	}
}

func TestABoundIsAPromise(t *testing.T) {
	hasty := *charny.Scheme
	hasty.Name, hasty.Bound = "hasty", func(scheme.Values, scheme.Shape) (float64, bool) { return 0.01, true }
	if _, err := schemetest.Check(t.Context(), &hasty, one); err == nil || !strings.Contains(err.Error(), "the scheme's own bound") {
		t.Error(err)
	}
}

func TestAPortWithNoStateIsNotSaidToForget(t *testing.T) {
	unchecked, err := schemetest.Check(t.Context(), withPort(func() scheme.Port { return silent{&hoarder{port{capacity: 1e6}}} }), one)
	if err != nil || !slices.Contains(unchecked, "forgets") {
		t.Error(unchecked, err)
	}
}

func TestWhatCannotRunIsAnError(t *testing.T) {
	for says, c := range map[string]struct {
		descriptor *scheme.Descriptor
		options    schemetest.Options
	}{
		"is nil":            {nil, one},
		"NewPort is nil":    {&scheme.Descriptor{Name: "empty"}, one},
		"unknown parameter": {split(), schemetest.Options{Parameters: scheme.Values{"gain": "1"}}},
	} {
		if _, err := schemetest.Check(t.Context(), c.descriptor, c.options); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q in: %v", says, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := schemetest.Check(ctx, split(), one); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
