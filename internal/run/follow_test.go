package run

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/internal/judge/trips"
	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// explained is a run on the virtual clock, and what was followed in it.
type explained struct {
	*result.Recording
	trips, notices []trips.Trip
}

// explain follows flow f, unless follow asks for no trips.
func explain(t *testing.T, schemes registry.Registry, scenario, algorithm string, follow config.Follow) (e explained) {
	t.Helper()
	p, err := plan.Parse(schemes, "x.yaml", []byte(scenario), topology.Overrides{Algorithm: algorithm})
	if follow.Name = "f"; err == nil && follow.Trips > 0 {
		_, err = Follow(t.Context(), p, follow)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, err := New(p, Options{Options: lab.Options{Net: Virtual}})
	if err == nil {
		e.Recording, err = r.ToEnd(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	if follow.Trips > 0 {
		e.trips, e.notices = trips.Assemble(p, r.Current().Steps())
	}
	return e
}

func first(t *testing.T, count int, scenario, algorithm string, from time.Duration) []trips.Trip {
	t.Helper()
	found := explain(t, registry.Registry{}, scenario, algorithm, config.Follow{From: units.Time(from), Trips: count}).trips
	if len(found) != count {
		t.Fatalf("%d trips, want %d", len(found), count)
	}
	return found
}

// way lists a trip's nodes, each with its fate unless the packet passed.
func way(trip trips.Trip) string {
	var nodes []string
	for _, step := range trip.Steps {
		nodes = append(nodes, strings.TrimSuffix(step.Node+":"+string(step.Fate), ":passed"))
	}
	return strings.Join(nodes, " ")
}

const rough = `
duration: 1200ms
defaults: {link: {capacity: 4Mbit/s, delay: 2ms, loss: 2%, duplicate: 2%, reorder: 5%, corrupt: 1%, jitter: 1ms}}
links: [{between: [a, b]}, {between: [b, c], capacity: 2Mbit/s, queue: 20ms}]
flows:
  - {name: f, path: [a, b, c], stop: 1s}
  - {name: g, path: [b, c], start: 200ms, peak: 1Mbit/s}
  - {name: h, path: [c, b, a]}
events: [{at: 500ms, link: [b, c], scramble: true}]`

func TestExplainingChangesNothingAndEverySchemeGivesReasons(t *testing.T) {
	algorithms := []string{
		"charny:feedback=hop-by-hop", "charny:rate_step=100kbit/s", "charny:marking=fair-share", "charny:as_published=true",
		"charny:increase_delay=20ms", "gmm:as_published=true", "gafni:as_published=true", "decbit:selective=false",
	}
	for _, descriptor := range (registry.Registry{}).Emulated() {
		algorithms = append(algorithms, descriptor.Name)
	}
	for _, algorithm := range algorithms {
		t.Run(algorithm, func(t *testing.T) {
			plain := explain(t, registry.Registry{}, rough, algorithm, config.Follow{})
			followed := explain(t, registry.Registry{}, rough, algorithm, config.Follow{Trips: 1000})
			if !reflect.DeepEqual(plain.Recording, followed.Recording) {
				t.Errorf("explaining changes the run:\n%+v\n%+v", plain.Summary, followed.Summary)
			}
			if _, err := json.Marshal(followed.trips); err != nil || len(followed.trips) < 10 {
				t.Fatalf("%d trips (%v)", len(followed.trips), err)
			}
			for _, trip := range followed.trips {
				checkTrip(t, trip)
			}
		})
	}
}

// checkTrip wants a reason for each step, and each packet to come in as some earlier step let it go.
func checkTrip(t *testing.T, trip trips.Trip) {
	t.Helper()
	for i, step := range trip.Steps {
		for _, fault := range []string{"%!", "NaN", "Inf", " none", "sets no field", "The source sets", "no record"} {
			if strings.Contains(step.Why, fault) || !strings.HasSuffix(step.Why, ".") {
				t.Fatalf("%s, in %s: %q", step.Node, way(trip), step.Why)
			}
		}
		if i > 0 && !step.Copy && step.Action != sample.Notify && !slices.ContainsFunc(trip.Steps[:i], func(earlier trips.Step) bool {
			return earlier.Fate == sample.Passed && earlier.Next == step.Switch && earlier.Until == step.At && earlier.After == step.Before
		}) {
			t.Fatalf("nothing leads to step %d of %s: %+v", i, way(trip), step)
		}
	}
}

func TestCharnysReasonsAreThoseWorkedByHand(t *testing.T) {
	trip := first(t, 1, `
duration: 200ms
defaults: {link: {utilization: 1, delay: 1ms}}
links: [{between: [a, b], capacity: 10Mbit/s}, {between: [b, c], capacity: 4Mbit/s}]
flows: [{name: f, path: [a, b, c], peak: 6Mbit/s, start: 100ms}, {name: h, path: [b, c]}]`, "charny", 0)[0]
	if got := way(trip); got != "a.host a>b b>c c.host c>b b>a a.host:taken" || trip.Outcome != trips.Answered {
		t.Fatalf("%s: %s", trip.Outcome, got)
	}
	const want = "The flow is new here, so it starts unmarked. No marked ξ may be above μ, so as the port works μ out again it unmarks 1 flow. " +
		"The packet asks for ρ = 6Mbit/s, but the fair share here is μ = 2Mbit/s: " +
		"the stamp is lowered, and the u-bit is set. (μ = (C − Σ δξ of the marked) / Σ δ of the unmarked = (4Mbit/s − 0bit/s) / 2.) " +
		"The port records ξ = 2Mbit/s, unmarked."
	step, heard := trip.Steps[2], trip.Steps[6]
	if step.Why != want || step.Before.Stamp != 6e6 || step.After.Stamp != 2e6 || *step.Advertised != 2e6 || heard.Allowed.After != 2e6 {
		t.Errorf("%+v\n%+v", step, heard)
	}
	table := []trips.Row{{Flow: "h", Recorded: 4e6}, {Flow: "f", Recorded: 2e6}}
	if before := step.Port.Before; before.Advertised != 4e6 || !slices.Equal(before.Table, []trips.Row{{Flow: "h", Recorded: 4e6, Marked: true}}) || !slices.Equal(step.Port.After.Table, table) {
		t.Errorf("%+v", step.Port)
	}
}

const line = `
duration: 1s
defaults: {link: {capacity: 10Mbit/s, delay: 10ms}}
links: [{between: [a, b]}, {between: [b, c], %s}]
flows: [{name: f, path: [a, b, c], %s}]
events: [%s]`

func TestATripSaysHowItEnded(t *testing.T) {
	for _, c := range []struct {
		link, flow, event string
		outcome           trips.Outcome
		way, why          string
	}{
		{link: "loss: 100%", outcome: trips.Lost, way: "a.host a>b b>c:loss", why: "The link loses"},
		{link: "loss: 100%, faults_on: feedback", outcome: trips.Lost, way: "a.host a>b b>c c.host c>b:loss", why: "The link loses"},
		{link: "corrupt: 100%", outcome: trips.Lost, way: "a.host a>b b>c:corrupt", why: "damages the header"},
		{event: "{at: 1ms, link: [b, c], down: true}", outcome: trips.Lost, way: "a.host a>b b>c:down", why: "is down"},
		{event: "{at: 15ms, link: [b, c], down: true}", outcome: trips.Lost, way: "a.host a>b b>c:down", why: "is down"},
		{event: "{at: 15ms, switch: b, state: killed}", outcome: trips.Unanswered, way: "a.host a>b:missing", why: "killed at 15ms"},
		{link: "delay: 10s", outcome: trips.Unanswered, way: "a.host a>b b>c:unfinished", why: "when the run ended"},
		{link: "delay: 600ms", outcome: trips.Answered, way: "a.host a>b b>c c.host c>b b>a a.host:ignored", why: "has stopped"},
		{link: "duplicate: 100%, faults_on: feedback", outcome: trips.Answered,
			way: "a.host a>b b>c c.host c>b c>b b>a b>a a.host:taken a.host:ignored", why: "ignores this one"},
	} {
		trip := first(t, 1, fmt.Sprintf(line, c.link, c.flow, c.event), "charny", 0)[0]
		last := trip.Steps[len(trip.Steps)-1]
		if way(trip) != c.way || trip.Outcome != c.outcome || !strings.Contains(last.Why, c.why) || trip.Duplicated != strings.Contains(c.link, "duplicate") {
			t.Errorf("%s%s: %s: %s: %s", c.link, c.event, trip.Outcome, way(trip), last.Why)
		}
	}
}

func TestDropsAndMarksAtAQueueAreShown(t *testing.T) {
	for link, want := range map[string]string{
		"queue: 5ms": "The queue is full", "discipline: codel": "The queue discipline drops", "discipline: codel, ecn: true": "sets the congestion bit",
	} {
		found := first(t, 50, fmt.Sprintf(line, "capacity: 2Mbit/s, "+link, "", ""), "reno:ecn=true", 0)
		if !slices.ContainsFunc(found, func(trip trips.Trip) bool {
			step := trip.Steps[2]
			return strings.Contains(step.Why, want) && step.After.Congested != (trip.Outcome == trips.Dropped)
		}) {
			t.Errorf("%s: no trip says %q", link, want)
		}
	}
}

func TestATransferIsFollowedAmongOthersOfItsHost(t *testing.T) {
	const scenario = `
duration: 1s
links: [{between: [a, b], capacity: 10Mbit/s, delay: 1ms}, {between: [a, c], capacity: 10Mbit/s, delay: 1ms}]
flows: [{name: %s, from: a, to: c, size: 200kB, start: 300ms}]
workloads: [{name: %s, from: a, to: b, arrivals: 100/s, size: 5kB}]`
	if trip := first(t, 1, fmt.Sprintf(scenario, "f", "web"), "charny", 350*time.Millisecond)[0]; trip.Sent < 0.35 || trip.Steps[1].Node != "a>c" {
		t.Errorf("the flow with a size: %v, %s", trip.Sent, way(trip))
	}
	e := explain(t, registry.Registry{}, fmt.Sprintf(scenario, "file", "f"), "charny", config.Follow{From: units.Time(time.Second / 2), Trips: 1})
	next := slices.IndexFunc(e.Transfers, func(transfer result.Transfer) bool { return transfer.Start >= units.Time(time.Second/2) })
	if len(e.trips) != 1 || e.trips[0].Sent != e.Transfers[next].Start.Seconds() || e.trips[0].Steps[1].Node != "a>b" {
		t.Errorf("the workload's transfer of %v: %+v", e.Transfers[next].Start, e.trips)
	}
}

const forked = `
duration: 2s
defaults: {link: {capacity: 10Mbit/s, utilization: 0.8, delay: 1ms}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [b, d], capacity: 5Mbit/s, delay: 30ms, %s}]
flows: [{name: f, from: %s, to: [c, d]}]`

func TestATreesCopiesAndMergesAreOneTrip(t *testing.T) {
	for source, want := range map[string]string{
		"a": "a.host a>b b>c b>d c.host c>b b>c b>a:merged d.host d>b b>d b>a a>b a.host:taken",
		"b": "b.host b>c b>d c.host c>b b>c b.host:merged d.host d>b b>d b.host:taken",
	} {
		trip := first(t, 1, fmt.Sprintf(forked, "", source), "gmm", 0)[0]
		if last := trip.Steps[len(trip.Steps)-1]; way(trip) != want || last.After.Explicit != 4e6 || *trip.RoundTrip != last.At {
			t.Errorf("from %s: %s, with %+v", source, way(trip), last)
		}
		// Under loss, an answer can go on in the place of an earlier one. No packet may go missing over that.
		answered := 0
		e := explain(t, registry.Registry{}, strings.Replace(fmt.Sprintf(forked, "loss: 20%", source), "[b, c]", "[b, c], loss: 20%, delay: 25ms", 1),
			"gmm", config.Follow{Trips: 1000})
		for _, trip := range e.trips {
			if strings.Contains(way(trip), "missing") {
				t.Errorf("from %s: %s", source, way(trip))
			}
			if trip.Outcome == trips.Answered {
				answered++
			}
		}
		if answered < 20 || answered == len(e.trips) {
			t.Errorf("from %s: %d of %d trips were answered", source, answered, len(e.trips))
		}
	}
}

func TestANoticeBetweenTheTripsIsShown(t *testing.T) {
	e := explain(t, registry.Registry{}, fmt.Sprintf(line, "utilization: 1", "", "{at: 500ms, link: [b, c], capacity: 2Mbit/s}"),
		"charny:feedback=hop-by-hop", config.Follow{From: units.Time(470 * time.Millisecond), Trips: 5})
	if len(e.trips) != 5 || len(e.notices) != 1 || way(e.notices[0]) != "b>c b>a a.host:taken" || e.notices[0].Steps[2].Allowed.After != 2e6 {
		t.Errorf("%d trips, and the notices %+v", len(e.trips), e.notices)
	}
}

// mute is gmm's port half, with its reasons withheld.
type mute struct{ scheme.Port }

func (m mute) Backward(answer scheme.Packet) bool {
	answer.Explain = nil
	return m.Port.(scheme.BackwardPort).Backward(answer)
}

func TestASchemeWithoutReasonsStillGetsItsFields(t *testing.T) {
	descriptor := *gmm.Scheme
	descriptor.Name, descriptor.NewPort = "mute", func(c scheme.PortConfig) scheme.Port { return mute{gmm.Scheme.NewPort(c)} }
	schemes, err := registry.Registry{}.With(&descriptor)
	if err != nil {
		t.Fatal(err)
	}
	steps := explain(t, schemes, fmt.Sprintf(line, "utilization: 0.5", "", ""), "mute", config.Follow{Trips: 1}).trips[0].Steps
	if steps[5].Why != "The port sets explicit to 5Mbit/s." || steps[5].After.Explicit != 5e6 || steps[7].Why != "The port sets no field." {
		t.Errorf("%+v\n%+v", steps[5], steps[7])
	}
}
