package phrase

import (
	"cmp"
	"fmt"
	"strings"

	"fairnet/result"
)

// Share is a flow's delivered rate over its expected one, if it was judged. That of a tree is the one
// furthest from 1 among its sinks.
func Share(f result.EpochFlow) (share float64, has bool) {
	if f, _ = atWorstSink(f); f.FlowOutcome == nil || f.Expected == nil || *f.Expected == 0 {
		return 0, false
	}
	return float64(f.Delivered / *f.Expected), true
}

// IsUnfair reports whether a flow was judged, and did not receive its share.
func IsUnfair(f result.EpochFlow) bool { return f.FlowOutcome != nil && f.Fair != nil && !*f.Fair }

// reason is why an outcome lacks a verdict. Runs that were saved with no reason had only one.
func reason(o *result.Outcome) string {
	return Harmless(cmp.Or(string(o.Unjudged), "the fair rates keep moving"))
}

// NotJudged says why an outcome lacks a verdict.
func NotJudged(o *result.Outcome) string { return "not judged: " + reason(o) }

// Fairness is Jain's index, or "-" where no flow is judged.
func Fairness(index *float64) string {
	if index == nil {
		return "-"
	}
	return fmt.Sprintf("%.3f", *index)
}

// Received says whether flows got their shares: "fair from 30 ms; worst share 99%, fairness 1.000". It
// is empty when there is nothing to say.
func Received(o *result.Outcome) string {
	var verdict string
	switch {
	case o.Unfair():
		verdict = "NOT FAIR"
	case o.Fair != nil && o.Reach != nil && *o.Reach > 0:
		verdict = "fair after " + Span(*o.Reach)
	case o.Fair != nil:
		verdict = "fair"
	case o.Converged != nil && o.Unjudged != "":
		verdict = "shares " + NotJudged(o)
	}
	var figures []string
	if o.WorstShare != nil {
		figures = append(figures, fmt.Sprintf("worst share %.0f%%", 100**o.WorstShare))
	}
	if o.Fairness != nil {
		figures = append(figures, "fairness "+Fairness(o.Fairness))
	}
	if verdict == "" || len(figures) == 0 {
		return verdict + strings.Join(figures, ", ")
	}
	return verdict + "; " + strings.Join(figures, ", ")
}
