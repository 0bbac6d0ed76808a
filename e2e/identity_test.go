//go:build linux

package e2e

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"fairnet/internal/store"
	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
)

// flowMetric is a flow's value on a /metrics page, or -1.
func flowMetric(page, name, flow string) float64 {
	match := regexp.MustCompile(`(?m)^fairnet_flow_` + name + `\{flow="` + flow + `"\} (\S+)$`).FindStringSubmatch(page)
	if match == nil {
		return -1
	}
	value, _ := strconv.ParseFloat(match[1], 64)
	return value
}

// startByHand runs a daemon on a config that a run saved, and gives the address of its metrics.
func startByHand(t *testing.T, config string) (daemon *job, url string) {
	t.Helper()
	text, err := os.ReadFile(config)
	if err != nil {
		t.Fatal(err)
	}
	name, _, _ := strings.Cut(filepath.Base(config), "-")
	daemon = start(t, program(name, writeScenario(t, string(text)+"metrics: 127.0.0.1:0\n")))
	eventually(t, name+"'s metrics", func() bool {
		url = regexp.MustCompile(`http://\S+/metrics`).FindString(daemon.stderr.String())
		return url != ""
	})
	return daemon, url
}

func TestTheFlowsOfARestartedHostAreNew(t *testing.T) {
	testenv.NeedAll(t)
	u := currentUser(t)
	// Ports remember the old flow for a minute, and as in its second start.
	u.must("run --set duration=1.5s --out saved", writeScenario(t, `
flow_timeout: 1min
links: [{between: [a, b], capacity: 2Mbit/s, delay: 2ms}]
flows: [{name: f, path: [a, b], peak: 9Mbit/s}]
events: [{at: 1s, flow: f, active: false}, {at: 1.1s, flow: f, active: true, peak: 1Mbit/s}]`))
	configs, _ := filepath.Glob(u.home + "/saved/daemons/*.yaml")
	for _, config := range configs[1:] {
		startByHand(t, config)
	}
	for range 2 {
		host, url := startByHand(t, configs[0])
		eventually(t, "the flow's second start", func() bool {
			allowed := units.Rate(8 * flowMetric(fetch(url), "allowed_bytes_per_second", "f"))
			if allowed > 1.91e6 {
				t.Fatalf("the flow is allowed %v on a link of 2Mbit/s", allowed)
			}
			return within(allowed, 1e6, 0.001)
		})
		_ = host.Process.Kill()
		host.wait(t)
	}
}

func TestANameUsedAgainIsANewFlow(t *testing.T) {
	testenv.NeedAll(t)
	u := currentUser(t)
	// Ports remember the old flow for a minute, so whatever they got wrong would last.
	u.must("up --name again --out saved", writeScenario(t, `
flow_timeout: 1min
defaults: {link: {capacity: 10Mbit/s, delay: 5ms}}
links: [{between: [a, b]}, {between: [b, c], capacity: 2Mbit/s}, {between: [d, b]}]
flows: [{name: f, from: a, to: c}, {name: g, from: a, to: c}]`))
	u.must("set again flow g active=false")
	u.must("set again flow g active=true")
	u.requireRates("again", map[string]units.Rate{"f": 0.95e6, "g": 0.95e6})
	for _, step := range []struct {
		ends string
		f, g units.Rate
	}{{"from=d to=c", 0.95e6, 0.95e6}, {"from=d to=c", 0.95e6, 0.95e6}, {"from=b to=d peak=100kbit/s", 1.9e6, 100e3}} {
		before := u.status("again").Flows[1].DeliveredBytes
		u.must("remove again g")
		u.must("add again g " + step.ends)
		if after := u.status("again").Flows[1].DeliveredBytes; after >= before {
			t.Errorf("%s: the new flow starts with %v delivered, and the old one had %v", step.ends, after, before)
		}
		eventually(t, "the new flow's packets", func() bool {
			g := u.status("again").Flows[1]
			if g.Delivered < 0 || g.Allowed > 1.91e6 {
				t.Fatalf("%s: g is allowed %v, and delivers %v", step.ends, g.Allowed, g.Delivered)
			}
			return g.DeliveredBytes > step.g.SizeIn(time.Second)
		})
		u.requireRates("again", map[string]units.Rate{"f": step.f, "g": step.g})
	}
	var counters int
	for _, process := range u.status("again").Processes {
		counters += strings.Count(fetch(process.Metrics), `fairnet_flow_delivered_bytes_total{flow="g"}`)
	}
	if counters != 1 {
		t.Errorf("%d daemons count g's packets", counters)
	}
	if summary := (outcome{stdout: u.must("down again --json")}).summary(t); summary.Packets.Unaccounted != 0 {
		t.Errorf("the packets are %+v", summary.Packets)
	}
	saved, err := store.Load(u.home + "/saved")
	if err != nil || len(saved.Flows) != 2 {
		t.Fatalf("the saved run is %+v (%v)", saved, err)
	}
	if counts := saved.Flows[1].Delivered; !slices.IsSortedFunc(counts, func(a, b result.Count) int { return cmp.Compare(a.Bytes, b.Bytes) }) {
		t.Errorf("g's count falls in flows.csv: %v", counts)
	}
}
