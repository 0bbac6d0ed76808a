package judge_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
)

// random is a scenario on a ring, drawn from a seed. An honest one has no cheat and no fault that
// would rightly cost a flow its share.
type random struct {
	*rand.Rand
	scheme       *scheme.Descriptor
	honest       bool
	police       bool
	switches     int
	stage        time.Duration
	text, events []string
	trace        string
}

const stages = 3

func pick[T any](r *random, choices ...T) T { return choices[r.IntN(len(choices))] }

// sometimes is one of the keys, or more often nothing.
func (r *random) sometimes(keys ...string) string {
	if r.IntN(4) > 0 {
		return ""
	}
	return ", " + pick(r, keys...)
}

func (r *random) line(format string, values ...any) {
	r.text = append(r.text, fmt.Sprintf(format, values...))
}

func newRandom(t *testing.T, seed int, honest bool) *random {
	r := &random{Rand: rand.New(rand.NewPCG(uint64(seed), 12)), honest: honest, trace: filepath.Join(t.TempDir(), "trace.csv")}
	if err := os.WriteFile(r.trace, []byte("0s,3Mbit/s\n700ms,1Mbit/s\n1500ms,4Mbit/s\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	r.scheme, r.stage = pick(r, (registry.Registry{}).Emulated()...), pick(r, 130*time.Millisecond, 777*time.Millisecond, 2*time.Second, 3*time.Second)
	if honest {
		r.scheme, _ = (registry.Registry{}).Find(pick(r, "charny", "gmm"))
		r.stage = 5 * time.Second
	}
	r.switches = 3 + r.IntN(3)
	algorithm := r.scheme.Name
	if slices.ContainsFunc(r.scheme.Parameters, func(p scheme.Parameter) bool { return p.Name == "round" }) {
		// Its default suits the longest round trip of the whole run, so a later event would change the scheme itself.
		algorithm = "{name: " + algorithm + ", round: 200ms}"
	}
	if algorithm == "charny" {
		algorithm = "{name: charny" + r.sometimes("feedback: hop-by-hop") + r.sometimes("rate_step: 50kbit/s") + "}"
	}
	r.line("algorithm: %s\nseed: %d\nflow_timeout: %s\npacket_size: %s", algorithm, seed, pick(r, "400ms", "1s"), pick(r, "1200B", "1200B", "700B"))
	r.line("feedback_every: %d\ncontrol_interval: %s", pick(r, 10, 10, 20), pick(r, "20ms", "50ms"))
	if !honest && r.IntN(4) == 0 {
		r.police = r.scheme.Granted != nil
		r.line("tolerance: %s\npolice: %v", pick(r, "2%", "20%"), r.police)
	}
	r.line("defaults: {link: {utilization: 0.8}}\nlinks:")
	for a := range r.switches {
		r.line("  - {between: [s%d, s%d], capacity: %dMbit/s, delay: %dms%s}", a, (a+1)%r.switches, 2+r.IntN(3), 1+r.IntN(12), r.linkKeys())
	}
	r.line("flows:")
	for i := range 2 + r.IntN(4) {
		r.flow(i)
	}
	if !honest && r.IntN(8) == 0 {
		r.line("  - {name: talk, from: s0, to: s1, traffic: {kind: voice, talk: 300ms, partner: reply}, stop: %v}", stages*r.stage)
		r.line("  - {name: reply, from: s1, to: s0, stop: %v}", stages*r.stage)
	}
	for stage := 1; stage < stages; stage++ {
		r.event(time.Duration(stage) * r.stage)
	}
	return r
}

func (r *random) linkKeys() string {
	keys := r.sometimes("loss: 2%", "loss: {chance: 2%, run: 3}", "corrupt: 2%", "duplicate: 1%", "jitter: 3ms", "reorder: 5%", "burst: 4packets", "control_first: true")
	if r.IntN(2) == 0 {
		keys += ", discipline: " + pick(r, "fq", "codel", "fq_codel", "pie", "{name: fq_codel, quantum: 300B, flows: 2}")
	}
	if keys != "" && !strings.HasPrefix(keys, ", discipline") {
		keys += r.sometimes("faults_on: data", "faults_on: control", "faults_on: feedback")
	}
	keys += r.sometimes("ecn: true") + r.sometimes("yield: true")
	if r.honest || r.IntN(2) == 0 {
		return keys
	}
	return keys + r.sometimes("queue: 2packets", "queue: 2s", fmt.Sprintf("trace: %q", r.trace), "reverse: {capacity: 200kbit/s}", "reverse: {loss: 30%}")
}

func (r *random) flow(i int) {
	from := r.IntN(r.switches)
	way := fmt.Sprintf("from: s%d, to: s%d", from, (from+1+r.IntN(r.switches-1))%r.switches)
	if r.IntN(2) == 0 {
		way = fmt.Sprintf("path: [s%d, s%d, s%d]", from, (from+1)%r.switches, (from+2)%r.switches)
	}
	keys := r.sometimes("peak: 300kbit/s", "peak: 1Mbit/s") + r.sometimes("sizes: {kind: uniform, min: 400B, max: 1200B}", "sizes: {kind: exponential, mean: 700B}")
	keys += r.sometimes("pacing: poisson") + r.sometimes("control_interval: 5ms", "control_interval: 80ms")
	if i > 0 {
		keys += r.sometimes(fmt.Sprint("start: ", r.stage), "count: 2")
	}
	own := ""
	if !r.honest {
		own = r.sometimes("algorithm: none", "algorithm: reno", "algorithm: {name: cubic, ecn: true}")
	}
	if r.scheme.Merge != nil && own == "" && !r.police && r.IntN(3) == 0 {
		way = fmt.Sprintf("from: s%d, to: [s%d, s%d]", from, (from+1)%r.switches, (from+2)%r.switches)
	}
	if keys += own; r.scheme.HonoursMin && own == "" {
		keys += r.sometimes("min: 50kbit/s")
	}
	if r.scheme.HonoursWeight && own == "" {
		keys += r.sometimes("weight: 2")
	}
	if !r.honest {
		keys += r.sometimes("cheat: 2", "initial: 200kbit/s")
	}
	r.line("  - {name: f%d, %s%s, stop: %v}", i, way, keys, time.Duration(pick(r, 2, stages, stages))*r.stage)
}

func (r *random) event(at time.Duration) {
	a := r.IntN(r.switches)
	link, node := fmt.Sprintf("[s%d, s%d]", a, (a+1)%r.switches), fmt.Sprint("switch: s", a)
	add := func(at time.Duration, keys string) {
		r.events = append(r.events, fmt.Sprintf("  - {at: %v, %s}", at, keys))
	}
	change := pick(r,
		[]string{"link: " + link + ", capacity: 1500kbit/s"}, []string{"link: " + link + ", delay: 20ms"}, []string{"port: " + link + ", loss: 3%"},
		[]string{"port: " + link + ", scramble: true"}, []string{"flow: f0, peak: 500kbit/s"},
		[]string{"link: " + link + ", discipline: fq_codel, yield: true", "link: " + link + ", discipline: fifo, yield: false"},
		[]string{"link: " + link + ", down: true", "link: " + link + ", down: false"},
		[]string{node + ", state: killed", node + ", state: running"}, []string{node + ", state: paused", node + ", state: running"})
	if add(at, change[0]); len(change) > 1 && at+r.stage < stages*r.stage {
		add(at+r.stage, change[1])
	}
}

// file is the scenario, for a duration and with further events. Every flow has stopped after the last stage.
func (r *random) file(duration time.Duration, events ...string) []byte {
	return []byte(strings.Join(slices.Concat([]string{fmt.Sprint("duration: ", duration)}, r.text, []string{"events:"}, r.events, events), "\n") + "\n")
}
