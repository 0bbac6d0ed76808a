package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fairnet/internal/view/phrase"
	"fairnet/units"
)

// Status is how a check, or the whole suite, came out.
type Status string

// The statuses. A report is Unchecked when nothing failed, but no check held the scheme to its fair rates.
const (
	Passed    Status = "passed"
	Failed    Status = "failed"
	Unchecked Status = "unchecked"
)

// Report is what the suite found. Its JSON is a promise to users' scripts.
type Report struct {
	Format    int    `json:"format"`
	Algorithm string `json:"algorithm"`
	Status    Status `json:"status"`
	Seed      int    `json:"seed"`
	// Within and Tolerance are how soon and how near rates must settle.
	Within    units.Seconds  `json:"within_s"`
	Tolerance units.Fraction `json:"tolerance"`
	// Checks starts with soundness, and has every check, whether it ran or not.
	Checks []Check `json:"checks"`

	suite *Suite
}

// Check is how one check came out.
type Check struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	Claim  string `json:"claim"`
	// Note says why the check is Unchecked, or else what it left out.
	Note     string `json:"note,omitempty"`
	Networks int    `json:"networks"`
	// Converged counts those of the judged Epochs that were right, of which the Promised share must be.
	Epochs    int            `json:"epochs"`
	Converged int            `json:"converged"`
	Promised  units.Fraction `json:"promised"`
	Failure   *Failure       `json:"failure,omitempty"`
}

// Failure is a small scenario on which a check fails.
type Failure struct {
	Happened string `json:"happened"`
	// Flows are those of the epoch in which it did, if it was in one.
	Flows    []Flow `json:"flows,omitempty"`
	Scenario string `json:"scenario"`
	// Flow and At are for `fairnet explain`.
	Flow string        `json:"flow"`
	At   units.Seconds `json:"at_s"`
	// File is where the scenario was saved, if it was.
	File string `json:"file,omitempty"`

	network *network
}

// Flow is a flow's rates in a failed epoch.
type Flow struct {
	Name      string     `json:"name"`
	Optimal   units.Rate `json:"optimal_bps"`
	Allowed   units.Rate `json:"allowed_bps"`
	Delivered units.Rate `json:"delivered_bps"`
	LimitedBy string     `json:"limited_by"`
}

// failedCase is a failure that has yet to be shrunk and described.
type failedCase struct {
	trial   *trial
	finding *finding
	failure *Failure
}

// firstCase is the first finding that is wanted, and the number of networks that have one.
func firstCase(trials []*trial, wanted func(kind) bool) (first failedCase, networks int) {
	for _, t := range slices.Backward(trials) {
		if i := slices.IndexFunc(t.findings, func(f *finding) bool { return wanted(f.kind) }); i >= 0 {
			first, networks = failedCase{t, t.findings[i], &Failure{}}, networks+1
		}
	}
	return first, networks
}

const soundness = "sound"

func (s *Suite) sumUp(trials []*trial) (*Report, []failedCase) {
	report := &Report{
		Format: 1, Algorithm: s.algorithm(), Status: Unchecked, Seed: s.options.Seed,
		Within: units.SecondsOf(allowedTime(s.scheme.Promises)), Tolerance: s.tolerance, suite: s,
	}
	var cases []failedCase
	add := func(row Check, failed failedCase) {
		if failed.failure != nil {
			row.Status, row.Failure, cases = Failed, failed.failure, append(cases, failed)
		}
		// An open loop passes the checks of trees, whose demands all fit, without ever finding a fair rate.
		if row.Status == Passed && row.Promised > 0 && s.scheme.Promises.Converges > 0 {
			report.Status = Passed
		}
		report.Checks = append(report.Checks, row)
	}

	sound := Check{Name: soundness, Status: Passed, Networks: len(trials), Claim: "runs reach their end, rates are neither negative nor wild, and packets balance"}
	failed, unsound := firstCase(trials, kind.unsound)
	if unsound > 0 {
		sound.Note = fmt.Sprintf("%d were unsound", unsound)
	} else if len(trials) == 0 {
		sound.Status, sound.Note = Unchecked, "no network ran"
	}
	add(sound, failed)
	for _, c := range checks {
		add(s.sumUpCheck(c, slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return t.check != c })))
	}
	if len(cases) > 0 {
		report.Status = Failed
	}
	return report, cases
}

func (s *Suite) sumUpCheck(c *check, trials []*trial) (row Check, failed failedCase) {
	row = Check{Name: c.name, Status: Unchecked, Claim: c.claim(s.scheme), Note: s.whyNot(c), Networks: len(trials)}
	if row.Note != "" {
		return row, failed
	}
	for _, t := range trials {
		row.Epochs, row.Converged, row.Note = row.Epochs+t.epochs, row.Converged+t.epochs, cmp.Or(row.Note, t.unseen)
		for _, found := range t.findings {
			if found.kind.counted() {
				row.Converged--
			}
		}
	}
	if c.promised != nil {
		if row.Promised = c.promised(s.scheme); row.Promised == 0 {
			row.Note = notPromised
		}
	}
	failed, _ = firstCase(trials, func(k kind) bool { return !k.unsound() && !k.counted() })
	// A sample may fall short of its share by a part of one epoch, but no promise is kept by none at all.
	if needed := max(int(float64(row.Promised)*float64(row.Epochs)), 1); failed.failure == nil && row.Promised > 0 && row.Converged < needed {
		failed, _ = firstCase(trials, kind.counted)
	}
	switch _, unsound := firstCase(trials, kind.unsound); {
	case unsound > 0:
		row.Note = fmt.Sprintf("%d of its runs were unsound", unsound)
	case row.Note == "":
		row.Status, row.Note = Passed, s.faultsLeftOut(c, len(trials))
	}
	return row, failed
}

func (s *Suite) faultsLeftOut(c *check, networks int) string {
	if networks >= len(c.faults) {
		return ""
	}
	return fmt.Sprintf("too few to try %d of the %d faults, such as %s",
		len(c.faults)-networks, len(c.faults), c.faults[(s.options.Seed+networks)%len(c.faults)].name)
}

func (s *Suite) describe(n *network, found *finding) Failure {
	failure := Failure{
		Happened: found.text, Scenario: scenarioText(s.algorithm(), n), network: n,
		Flow: cmp.Or(found.flow, n.flows[0].name), At: units.SecondsOf(found.at.Truncate(time.Millisecond)),
	}
	if epoch := found.epoch; epoch != nil {
		for _, name := range epoch.FlowOrder {
			flow := epoch.Flows[name]
			failure.Flows = append(failure.Flows, Flow{name, flow.Optimal, flow.Allowed, flow.Delivered, phrase.Bottleneck(flow)})
		}
		if found.flow == "" && len(epoch.FlowOrder) > 0 {
			failure.Flow = epoch.FlowOrder[0]
		}
	}
	return failure
}

// Find returns the check of that name, which is "sound" or one of Names.
func (r *Report) Find(name string) Check {
	return r.Checks[slices.IndexFunc(r.Checks, func(c Check) bool { return c.Name == name })]
}
