package scheme_test

import (
	"strings"
	"testing"
	"time"

	"fairnet/scheme"
)

var tunable = &scheme.Descriptor{Name: "tunable", Parameters: []scheme.Parameter{
	{Name: "protocol", Kind: scheme.Bool, Default: "true"},
	{Name: "share", Kind: scheme.Float, Max: 1},
	{Name: "interval", Kind: scheme.Duration, Default: "20ms"},
	{Name: "wait", Kind: scheme.Duration, AllowZero: true},
	{Name: "marking", Kind: scheme.Choice, Choices: []string{"consistent", "fair-share"}},
}}

func TestParametersReadBackAsTheyWereSet(t *testing.T) {
	values := tunable.Defaults()
	if !values.Bool("protocol") || values.Has("share") || values.Duration("interval") != 20*time.Millisecond {
		t.Errorf("defaults: %v", values)
	}
	for name, text := range map[string]string{"protocol": "Off", "share": "25%", "interval": "150us", "wait": "0", "marking": "fair-share"} {
		// A saved config holds the stored form, which must be accepted in its turn.
		for range 2 {
			if err := tunable.Set(values, name, text); err != nil {
				t.Error(err)
			}
			text = values[name]
		}
	}
	if values.Bool("protocol") || values.Float("share") != 0.25 || values.Duration("interval") != 150*time.Microsecond || !values.Has("wait") {
		t.Errorf("%v", values)
	}
}

func TestBadParametersAreExplainedAndChangeNothing(t *testing.T) {
	for setting, want := range map[string]string{
		"protocolx=true": `did you mean "protocol"`, "zzz=1": "choose from protocol, share", "protocol=2": "neither true nor false",
		"share=NaN": "not a number", "share=inf": "not a number", "share=-1": "negative", "share=0": "above 0", "share=101%": "at most 1",
		"interval=20": "unit", "interval=0": "too short", "wait=1ns": "too short", "marking=consistentt": `did you mean "consistent"`,
	} {
		values := scheme.Values{}
		name, text, _ := strings.Cut(setting, "=")
		if err := tunable.Set(values, name, text); err == nil || !strings.Contains(err.Error(), want) || len(values) != 0 {
			t.Errorf("%s: %v, want %q", setting, err, want)
		}
	}
}
