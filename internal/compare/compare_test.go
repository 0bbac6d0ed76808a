package compare

import (
	"math"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/view/viewtest"
	"fairnet/result"
	"fairnet/units"
)

func TestVariants(t *testing.T) {
	variants, err := Variants([]string{"charny, gmm:as_published=true"}, []string{"defaults.link.loss=0,{chance: 2%, run: 5}"}, 1)
	var labels []string
	for _, v := range variants {
		labels = append(labels, v.Label())
	}
	if want := []string{
		"charny loss=0", "charny loss={chance: 2%, run: 5}", "gmm:as_published=true loss=0", "gmm:as_published=true loss={chance: 2%, run: 5}",
	}; err != nil || !slices.Equal(labels, want) {
		t.Errorf("got %q, %v", labels, err)
	}
}

func TestBadVariants(t *testing.T) {
	for _, c := range []struct {
		algorithms, sweeps []string
		repeat             int
		want               string
	}{
		{[]string{"charny,"}, nil, 1, "empty item"},
		{[]string{"gmm", "gmm"}, nil, 1, `"gmm" twice`},
		{nil, []string{"loss"}, 1, "is not KEY=V1,V2"},
		{nil, []string{"a=1", "a=2"}, 1, `names "a" twice`},
		{nil, nil, 0, "--repeat 0"},
		{nil, []string{"a=1,2"}, MaxRuns, "more than 10000 runs"},
	} {
		if _, err := Variants(c.algorithms, c.sweeps, c.repeat); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func summary(seed uint64, settled units.Seconds) *result.Summary {
	s := &viewtest.Recording([]string{"x", "y"}, 1).Summary
	s.Seed, s.Epochs[1].Settle, s.Epochs[1].Converged = seed, &settled, new(settled > 0)
	return s
}

func TestMeansAreOverTime(t *testing.T) {
	s := summary(1, 0.05)
	s.Epochs[1].End, s.Epochs[1].Fairness = 4, new(0.6)
	s.Epochs[1].Ports["s1>s0"].QueueMean = 1000
	got := measuresOf(s)
	for key, want := range map[string]float64{settle: 0.05, fairness: 0.7, utilization: 0.95, queueMean: 900, queueMax: 1200, dropped: 7, delivered: 6.25e6} {
		if math.Abs(got[key]-want) > 1e-9*want {
			t.Errorf("%s is %g, want %g", key, got[key], want)
		}
	}
}

func TestTableAndCSV(t *testing.T) {
	c, v := New(3), Variant{Settings: []string{"name==1+1"}}
	overloaded := summary(3, 0)
	overloaded.Fidelity = result.Fidelity{Reasons: []string{"too few cores"}}
	for _, s := range []*result.Summary{summary(1, 0.04), summary(2, 0.06), overloaded} {
		c.Add(v, s, "")
	}
	c.LeftOut = append(c.LeftOut, LeftOut{Variant: Variant{Algorithm: "decbit"}, Reason: "it ignores min"})
	var text strings.Builder
	if err := c.WriteTable(&text, 80); err != nil {
		t.Fatal(err)
	}
	text.Write(c.CSV())
	for _, want := range []string{
		"2 of 3", "50.0 ± 14.1", "did not keep up in 1 of 3 runs", "too few cores", "Left out decbit: it ignores min", "Cut short",
		"algorithm,name,seed,converged,fidelity_ok,settle_s,", "charny,'=1+1,2,true,true,0.06,", "charny,'=1+1,3,false,false,,",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in:\n%s", want, &text)
		}
	}
	if c.Passed() {
		t.Error("it passed")
	}
}

func TestARowThatLacksRunsTakesNoneOfTheNextRows(t *testing.T) {
	c := New(2)
	c.Add(Variant{Algorithm: "charny"}, summary(2, 1), "")
	c.Add(Variant{Algorithm: "gmm"}, summary(1, 1), "")
	c.Fail(Variant{Algorithm: "own.star"}, summary(1, 1), "")
	if len(c.Rows) != 2 || len(c.Rows[0].Runs) != 1 || len(c.Rows[1].Runs) != 1 {
		t.Errorf("got %+v", c.Rows)
	}
}
