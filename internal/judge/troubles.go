package judge

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fairnet/result"
	"fairnet/units"
)

// symptom is one way in which the machine can shape a result. Reasons are given in this order.
type symptom int

const (
	hang symptom = iota
	realSilence
	realLoss
	realDisorder
	realDelay
	clockError
	stalled
	kernelDrops
	deviceDrops
	ipStalled
	ipDrops
	ipLate
	unread
	sourceShort
	cramped
	lateTrips
	lateWindows
	lateTransfers
	upset
	contention
	estimated
	symptoms
)

// weight is how much a finding counts against the machine.
type weight int

const (
	harmless weight = iota
	warns
	spoils
)

var remedies = [symptoms]string{
	hang:          "let it run, or close other programs",
	realSilence:   "check the network between those nodes, or use fewer --machines",
	realLoss:      "check the network between the nodes, or send less over it with --slowdown or fewer --machines",
	realDisorder:  "check the network between the nodes, or use fewer --machines",
	realDelay:     "use nodes that are nearer to each other, a longer delay on that link, or --slowdown",
	clockError:    "use nodes that are nearer to each other, with a quieter network between them, or --slowdown",
	stalled:       "close other programs, lengthen the epoch, or use --slowdown auto",
	kernelDrops:   "use --slowdown auto, or larger receive buffers (see fairnet doctor)",
	deviceDrops:   "lower the rates, or close other programs",
	ipStalled:     "close other programs, or lower the rates",
	ipDrops:       "lower the rates, or close other programs",
	ipLate:        "lower the rates, close other programs, or use --processes core",
	sourceShort:   "use --slowdown auto, or lower the rates",
	cramped:       "lower the rates, the delays or the queues",
	lateTrips:     "use --slowdown auto, or --processes core",
	lateWindows:   "use --slowdown auto",
	upset:         "close other programs, or use --slowdown 4",
	lateTransfers: "use --slowdown auto",
}

// remedy offers no slowdown where the kernel's TCP rules that out, and no grouping that the run has already.
func (c *Collector) remedy(kind symptom) string {
	const fewerProcesses = "--processes core"
	remedy := remedies[kind]
	if strings.Contains(remedy, "--slowdown") && c.plan.UsesKernel() {
		remedy = "close other programs, lower the rates, or use " + fewerProcesses
	}
	if c.setup.Processes == "core" {
		return strings.Replace(remedy, fewerProcesses, "a longer --tick", 1)
	}
	return remedy
}

// finding is one case of a symptom. Sizes compare only within a symptom.
type finding struct {
	weight weight
	size   float64
	text   string
}

func (f finding) outweighs(other finding) bool {
	return f.weight > other.weight || f.weight == other.weight && f.weight > harmless && f.size > other.size
}

// troubles keeps the worst case of each symptom, in an epoch or in a run.
type troubles struct {
	worst [symptoms]finding
	// hung says that samples are missing, so that even a good verdict may be stale.
	hung bool
}

// note words a finding only if it is the worst so far.
func (t *troubles) note(kind symptom, weight weight, size float64, text func() string) {
	if found := (finding{weight: weight, size: size}); found.outweighs(t.worst[kind]) {
		found.text = text()
		t.worst[kind] = found
	}
}

// add takes the troubles of the epoch that started at the given time.
func (t *troubles) add(other *troubles, epoch units.Time) {
	for kind, found := range other.worst {
		t.note(symptom(kind), found.weight, found.size, func() string {
			return fmt.Sprintf("in the epoch from %v, %s", brief(time.Duration(epoch)), found.text)
		})
	}
}

func (t *troubles) spoiled() bool {
	return slices.ContainsFunc(t.worst[:], func(f finding) bool { return f.weight == spoils })
}

func (c *Collector) fidelity(t *troubles) result.Fidelity {
	verdict := result.Fidelity{
		Reasons: []string{}, Warnings: []string{},
		Tick: units.SecondsOf(c.setup.Tick), LateP99: units.SecondsOf(c.late.Quantile(0.99)), Noise: c.runNoise(),
	}
	for kind, found := range t.worst {
		switch found.weight {
		case spoils:
			verdict.Reasons = append(verdict.Reasons, found.text+"; "+c.remedy(symptom(kind)))
		case warns:
			verdict.Warnings = append(verdict.Warnings, found.text)
		}
	}
	// The virtual clock has no tick, and cannot fall behind.
	if c.due && !c.heard && c.setup.Tick > 0 {
		verdict.Unjudged = "no source has reported anything"
	}
	verdict.OK = len(verdict.Reasons) == 0 && verdict.Unjudged == ""
	return verdict
}
