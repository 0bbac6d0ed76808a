package live

import (
	"fmt"
	"slices"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// badge is one of the judge's verdicts, in words.
type badge struct {
	ID    string       `json:"id"`
	Text  string       `json:"text"`
	Grade phrase.Grade `json:"grade"`
	// Detail is what a pointer shows.
	Detail string `json:"detail"`
}

func badges(s *result.Snapshot) []badge {
	if s.Verdict == nil {
		return []badge{}
	}
	all := []badge{converged(s.Verdict), received(s), fidelity(s.Fidelity)}
	if s.Fidelity.Failed() {
		for i := range all {
			all[i].Grade = phrase.Untrusted
		}
	}
	if len(s.Machines) > 0 {
		all = append(all, machines(s.Machines))
	}
	return all
}

// machines gives no verdict of its own, since that on fidelity covers them.
func machines(all []result.Machine) badge {
	const mostDetailed = 20
	b := graded("machines", nil, phrase.Machines(all))
	for _, m := range all[:min(len(all), mostDetailed)] {
		b.Detail += m.Name + ": " + phrase.Machine(m) + "\n"
	}
	return b
}

// graded marks text with a verdict, which may be missing.
func graded(id string, verdict *bool, text string) badge {
	switch {
	case verdict == nil:
		return badge{ID: id, Text: text, Grade: phrase.Unjudged}
	case *verdict:
		return badge{ID: id, Text: "✓ " + text, Grade: phrase.Passed}
	}
	return badge{ID: id, Text: "✗ " + text, Grade: phrase.Failed}
}

func converged(v *result.Verdict) badge {
	state := "have settled"
	if v.Converged == nil {
		return graded("converged", nil, "Rates "+phrase.NotJudged(&v.Outcome))
	} else if v.Unsettled() {
		state = "have not settled"
	}
	measure := "Allowed"
	if v.JudgedBy == "delivered" {
		measure = "Delivered"
	}
	return graded("converged", v.Converged, fmt.Sprintf("%s rates %s within %v of the fair rates", measure, state, v.Tolerance))
}

func received(s *result.Snapshot) badge {
	text := phrase.Received(&s.Outcome)
	if s.Fair == nil && s.Converged != nil && s.Unjudged != "" {
		text = phrase.NotJudged(&s.Outcome)
	} else if s.Fair == nil {
		// The first badge has the reason.
		text = strings.TrimSuffix("not judged; "+text, "; ")
	}
	b := graded("fairness", s.Fair, "Received: "+text)
	var cutOff, lost []string
	for _, f := range s.Flows {
		if f.Active && f.LimitedBy == result.ByBreak {
			cutOff = append(cutOff, f.Name)
		} else if f.Active {
			for _, sink := range phrase.CutOff(f.Sinks) {
				lost = append(lost, f.Name+" to "+sink)
			}
		}
	}
	var counts []string
	if len(cutOff) > 0 {
		counts = append(counts, phrase.Count(len(cutOff), "flow"))
	}
	if len(lost) > 0 {
		counts = append(counts, phrase.Count(len(lost), "sink"))
	}
	// The judge leaves these flows out, so its verdict must not seem to cover them.
	if len(counts) > 0 {
		b.Text, b.Detail = strings.Join(counts, " and ")+" cut off. Others received: "+text, "Cut off: "+phrase.List(append(cutOff, lost...), 20)
		if b.Grade == phrase.Passed {
			b.Grade = phrase.Unjudged
		}
	}
	return b
}

func fidelity(f result.Fidelity) badge {
	b := graded("fidelity", &f.OK, "The machine keeps up")
	if f.Unjudged != "" {
		b = graded("fidelity", nil, "Machine: "+phrase.Fidelity(f))
	} else if f.Failed() {
		b = graded("fidelity", &f.OK, "The machine is not keeping up")
	}
	details := slices.Concat(f.Reasons, f.Warnings)
	if f.Noise != nil {
		details = append(details, "Timing noise: "+phrase.Noise(f.Noise))
	}
	b.Detail = strings.Join(details, "\n")
	return b
}
