//go:build linux

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"fairnet/internal/judge/trips"
	"fairnet/internal/tools/testenv"
	"fairnet/wire"
)

const explainedScenario = `
duration: 1s
defaults: {link: {capacity: 10Mbit/s, delay: 5ms}}
links: [{between: [a, b]}, {between: [b, c], capacity: 4Mbit/s, loss: 5%, duplicate: 5%}]
flows: [{name: f, path: [a, b, c]}, {name: g, path: [b, c], start: 200ms}]`

func TestExplainedFieldsAreThoseOfTheCapture(t *testing.T) {
	for _, algorithm := range []string{"charny", "gmm", "decbit"} {
		t.Run(algorithm, func(t *testing.T) { matchCapture(t, algorithm, "loopback") })
	}
}

func TestExplainFollowsPacketsThroughNamespaces(t *testing.T) {
	testenv.NeedRoot(t)
	matchCapture(t, "rcp", "netns")
}

// matchCapture follows every trip. What each port is said to have sent must be just what it was seen to send.
func matchCapture(t *testing.T, algorithm, net string) {
	dir := t.TempDir()
	var e trips.Explanation
	printed := fairnet(t, "explain", writeScenario(t, explainedScenario), "f", "--algorithm", algorithm, "--net", net, "--trips", "1000", "--json", "--pcap", "--out", dir).ok(t)
	if err := json.Unmarshal([]byte(printed), &e); err != nil {
		t.Fatal(err)
	}
	type sent struct {
		port        string
		incarnation wire.Incarnation
		sequence    wire.Sequence
		call        bool
		fields      trips.Fields
	}
	surplus, steps, changes := map[sent]int{}, 0, 0
	for _, trip := range e.Trips {
		for _, step := range trip.Steps {
			if step.Port != nil && (step.Fate == "passed" || step.Fate == trips.Missing) {
				surplus[sent{step.Node, trip.Incarnation, trip.Sequence, step.Action == "call", step.After}]++
				if steps++; step.Before != step.After {
					changes++
				}
			}
		}
	}
	for index, port := range []string{"a>b", "b>a", "b>c", "c>b"} {
		forward := index%2 == 0
		captures, _ := filepath.Glob(filepath.Join(dir, "captures", "*-"+strings.Replace(port, ">", "-to-", 1)+".pcap"))
		for _, h := range decodeCapture(t, captures[0]) {
			if h.Flow == 0 && (h.Ask || h.Type != wire.Forward) {
				fields := trips.Fields{
					Stamp: trips.Rate(h.Stamp), Current: trips.Rate(h.Current), Minimum: trips.Rate(h.Minimum), Explicit: trips.Rate(h.Explicit),
					Limited: h.Limited, Congested: h.Congested,
				}
				surplus[sent{port, h.Incarnation, h.Sequence, forward && h.Type != wire.Forward, fields}]--
			}
		}
	}
	for packet, count := range surplus {
		if count != 0 {
			t.Errorf("%+v is explained %d times more than it was captured", packet, count)
		}
	}
	if t.Logf("%d trips, with %d steps at ports, of which %d change a field", len(e.Trips), steps, changes); steps < 100 || changes == 0 {
		t.Error("that is too few to tell")
	}
}

func TestExplainPageStepsThroughTheTrips(t *testing.T) {
	testenv.NeedProgram(t, "chromium")
	dir := t.TempDir()
	fairnet(t, "explain", writeScenario(t, awkwardScenario), awkwardNames[0], "--trips", "2", "--every", "100ms", "--out", dir,
		"--set", "events=[{at: 50ms, link: [a, ../b], loss: 100%}]").ok(t)
	// Alone in a folder, it can lean on no other file.
	alone := filepath.Join(t.TempDir(), "explain.html")
	if err := os.Rename(filepath.Join(dir, "explain.html"), alone); err != nil {
		t.Fatal(err)
	}
	b := openBrowser(t, "file://"+alone)
	press := func(key string) { b.do(chromedp.KeyEvent(key)) }
	b.shows("h1", "Flow <script>alert(1)</script> of awkward, under gmm, on the virtual net")
	b.shows("#node", "a.host: the source sends")
	b.shows("button:disabled", "← Back")
	b.shows("#ports .own td")

	press(kb.ArrowRight)
	b.shows("#node", "a>../b: on the way out")
	b.shows("#ports .here .own.changed td", awkwardNames[0], "no entry → 0bit/s")
	b.shows("#diagram .here .label", "a>../b")

	b.do(chromedp.Click("#forward"), chromedp.Click("#forward"))
	press(kb.ArrowRight)
	// One of the four flows is marked at a rate of 0 by now, so the others share 12 Mbit/s.
	b.shows("#why", "The port offers φ = 4Mbit/s, so ER is lowered from unlimited to 4Mbit/s.")
	b.shows("#fields .changed td", "explicit", "unlimited", "4Mbit/s")
	if rows := b.texts("#ports .here tbody:last-child td:first-child"); !slices.Equal(slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(awkwardNames))) {
		t.Errorf("the table has %q", rows)
	}
	press(kb.ArrowLeft)
	b.shows("#node", "../b>a: on the way back")

	press(kb.ArrowDown)
	b.holds(`document.getElementById("place").textContent.startsWith("Trip 2, step 1 of 2")`)
	press(kb.End)
	b.shows("#node", "a>../b: on the way out, lost")
	b.shows("#diagram .current .fate", "lost")
	b.shows("button:disabled", "Forward →")
	press(kb.Home)
	b.shows("#node", "a.host: the source sends")
	b.do(chromedp.Click("#diagram .current .step:last-child .dot"))
	b.shows("#fields .changed td", "allowed rate", "0bit/s", "4Mbit/s")
}
