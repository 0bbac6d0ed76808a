package doctor

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"fairnet/internal/daemon/crossing"
	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/cut"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/version"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// trialNeighbours is how many of the machines after it each one has a link to. That joins every pair of up to nine.
const trialNeighbours = 4

// trialScenario has a switch for each machine, or two on a single one, and a light flow on each link. Its
// packets are small and its links long, so that it runs on a poor network and can say how poor that is.
func trialScenario(machines int) string {
	switches := max(machines, 2)
	var links, flows strings.Builder
	for from := range switches {
		for step := 1; step <= trialNeighbours && (2*step < switches || 2*step == switches && from < step); step++ {
			to := (from + step) % switches
			fmt.Fprintf(&links, "  - {between: [s%d, s%d], capacity: 2Mbit/s, delay: 25ms}\n", from+1, to+1)
			fmt.Fprintf(&flows, "  - {name: s%d-s%d, path: [s%[1]d, s%[2]d]}\n", from+1, to+1)
		}
	}
	return fmt.Sprintf("duration: 3s\npacket_size: 500B\nlinks:\n%sflows:\n%s", &links, &flows)
}

func (c Cluster) tryRun(ctx context.Context) []Finding {
	if c.Image == "" {
		return []Finding{{
			Name: trialRun, Found: "not made, so the image, UDP, MTU, real delay and clocks are not checked",
			Remedy: "add --image, with an image of fairnet " + version.String(),
		}}
	}
	var warnings []string
	summary, err := c.run(ctx, func(warning string) { warnings = append(warnings, warning) })
	if err != nil {
		return []Finding{failure(trialRun, err)}
	}
	return judgeTrial(summary, c.Image, warnings)
}

func (c Cluster) run(ctx context.Context, warn func(string)) (*result.Summary, error) {
	p, err := plan.Parse(c.Schemes, "trial", []byte(trialScenario(c.Machines)), topology.Overrides{})
	if err != nil {
		return nil, err
	}
	prepared, err := run.New(p, run.Options{Options: lab.Options{
		Net: lab.Kubernetes, Cluster: c.Cluster, Machines: c.Machines, Processes: lab.BySwitch, Slowdown: 1,
		OwnDaemons: len(c.Schemes.Added()) > 0, Tell: func(string) {}, Warn: warn,
	}})
	if err != nil {
		return nil, err
	}
	recording, err := prepared.ToEnd(ctx)
	if err != nil {
		return nil, err
	}
	return &recording.Summary, nil
}

func judgeTrial(summary *result.Summary, image string, warnings []string) []Finding {
	worst, used := phrase.AllMachines(summary.Machines)
	findings := []Finding{verdict(pods, len(warnings) == 0,
		fmt.Sprintf("%s on %s ran %s, which has fairnet %s", phrase.Count(len(summary.Machines), "pod"), phrase.Count(used, "node"), image, summary.Version),
		strings.Join(warnings, "; "))}
	if len(summary.Machines) > 1 {
		findings = append(findings, judgeRealNetwork(worst)...)
	}
	found := "the machines kept up"
	if !summary.Fidelity.OK {
		found = "it failed fidelity: " + cmp.Or(strings.Join(summary.Fidelity.Reasons, "; "), summary.Fidelity.Unjudged)
	}
	return append(findings, verdict(trialRun, summary.Fidelity.OK, phrase.Harmless(found), "use quieter nodes, a higher --machine-cpu, or --slowdown"))
}

// judgeRealNetwork takes the worst figures of all machines, and the sums of their counts.
func judgeRealNetwork(m result.Machine) []Finding {
	const (
		// The headers are those of UDP and IPv4.
		headers, usualPacket units.Size = 8 + 20, 1200
		// Two clocks with this error are as far apart as earns a run a warning.
		mostClockError = 250 * time.Microsecond
	)
	largest := m.MTU - headers - crossing.Trailer
	return []Finding{
		verdict(podUDP, m.Received > 0 && m.Lost+m.Reordered+m.Duplicated == 0,
			fmt.Sprintf("%s crossed between pods; %d were lost, and %d reordered or duplicated", phrase.Count(m.Received, "packet"), m.Lost, m.Reordered+m.Duplicated),
			"use nodes on a quieter network, since one lost packet fails a run's fidelity"),
		verdict(mtu, largest >= usualPacket,
			fmt.Sprintf("%d bytes, so a packet_size of up to %d crosses in one piece (20 less over IPv6)", m.MTU, largest), fmt.Sprintf("set packet_size to %dB or less", largest)),
		verdict(realDelay, m.RealDelay.Duration() <= cut.SafeDelay, "at most "+phrase.Span(m.RealDelay)+" one way",
			"cut only links that are longer than that, as `fairnet validate --machines N` shows, or use --slowdown"),
		verdict(clocks, m.ClockError.Duration() <= mostClockError, "within "+phrase.Span(m.ClockError)+" of the first machine's",
			"use nodes that are closer together or less busy, or --slowdown"),
	}
}

// verdict keeps the remedy only if it is needed.
func verdict(name string, ok bool, found, remedy string) Finding {
	if ok {
		remedy = ""
	}
	return Finding{Name: name, OK: ok, Found: found, Remedy: remedy}
}
