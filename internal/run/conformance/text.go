package conformance

import (
	"cmp"
	"fmt"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/internal/view/table"
)

// Text is the report for a terminal: every check, the first failure in full, and the verdict. Its
// commands start with program.
func (r *Report) Text(program string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s, on %s and the virtual clock\n", phrase.Harmless(r.Algorithm), phrase.Count(r.Find(soundness).Networks, "random network"))
	grid := table.NewGrid("check", "result", "evidence").Whole()
	for _, c := range r.Checks {
		grid.Add(c.Name, statusWords[c.Status], c.Evidence())
	}
	fmt.Fprintf(&text, "\n%v\n", grid)
	if failed := r.Named(Failed); len(failed) > 0 {
		text.WriteString(r.Explain(r.Find(failed[0]), program) + "\n")
	}
	return text.String() + r.verdict(program) + "\n"
}

var statusWords = map[Status]string{Passed: "passed", Failed: "FAILED", Unchecked: "not checked"}

// Evidence says in a line what a check's status rests on.
func (c Check) Evidence() string {
	evidence := phrase.Count(c.Networks, "network")
	if c.Epochs > 0 {
		evidence = fmt.Sprintf("%d of %d epochs converged on %s", c.Converged, c.Epochs, evidence)
	}
	switch {
	case c.Status == Unchecked && c.Epochs > 0:
		return fmt.Sprintf("%s (%s)", c.Note, evidence)
	case c.Status == Unchecked:
		return c.Note
	case c.Promised > 0 && c.Promised < 1:
		evidence += fmt.Sprintf(", where %v are promised", c.Promised)
	}
	if c.Note != "" {
		evidence += "; " + c.Note
	}
	return evidence
}

// Named lists the checks that have a status.
func (r *Report) Named(status Status) (names []string) {
	for _, c := range r.Checks {
		if c.Status == status {
			names = append(names, c.Name)
		}
	}
	return names
}

func (r *Report) terms() string {
	terms := fmt.Sprintf("within %v, to a tolerance of %v", r.Within.Duration(), r.Tolerance)
	if share := r.suite.scheme.Promises.Converges; share > 0 && share < 1 {
		terms += fmt.Sprintf(", in %v of epochs", share)
	}
	return terms
}

// Explain says of a failed check what was promised, what happened, and how to see it again.
func (r *Report) Explain(c Check, program string) string {
	var text strings.Builder
	failure, promise := c.Failure, c.Claim
	if c.Promised > 0 {
		promise += ", " + r.terms()
	}
	fmt.Fprintf(&text, "%s failed.\n  Promised: %s%s.\n", c.Name, strings.ToUpper(promise[:1]), promise[1:])
	label := "  Happened: "
	for line := range strings.SplitSeq(failure.Happened, "\n") {
		text.WriteString(label + phrase.Harmless(strings.ReplaceAll(line, "\t", "  ")) + "\n")
		label = strings.Repeat(" ", len(label))
	}
	if len(failure.Flows) > 0 {
		grid := table.NewGrid("flow", ">optimal", ">allowed", ">delivered", "limited by")
		for _, flow := range failure.Flows {
			grid.Add(flow.Name, flow.Optimal.String(), flow.Allowed.String(), flow.Delivered.String(), flow.LimitedBy)
		}
		fmt.Fprintf(&text, "\n%v", grid)
	}
	file := phrase.ShellWord(cmp.Or(failure.File, "failed-"+c.Name+".yaml"))
	if failure.File == "" {
		fmt.Fprintf(&text, "\nThese commands write a small scenario that shows it, run that, and follow flow %s's packets:\n\n", failure.Flow)
		fmt.Fprintf(&text, "cat > %s <<'EOF'\n%sEOF\n", file, failure.Scenario)
	} else {
		fmt.Fprintf(&text, "\nThese commands run a small scenario that shows it, and follow flow %s's packets:\n\n", failure.Flow)
	}
	fmt.Fprintf(&text, "%s run %s --net virtual --check\n", program, file)
	fmt.Fprintf(&text, "%s explain %s %s --at %v\n", program, file, failure.Flow, failure.At.Duration())
	return text.String()
}

func (r *Report) verdict(program string) string {
	list := func(names []string) string { return strings.Join(names, ", ") }
	switch failed, unchecked := r.Named(Failed), r.Named(Unchecked); {
	case len(failed) > 1:

		return fmt.Sprintf("FAILED: %s. One flaw often fails several checks, so mend the first. To see another:\n%s",
			list(failed), r.again(program, failed[1]))
	case len(failed) == 1:
		return "FAILED: " + failed[0] + "."
	case r.Status == Unchecked && r.suite.scheme.Promises.Converges == 0:
		return "Nothing failed, but convergence was NOT checked, because the scheme does not promise it. --require converges checks it anyway."
	case r.Status == Unchecked:
		return "Nothing failed, but convergence was NOT checked."
	case len(unchecked) > 0:
		return fmt.Sprintf("Passed: flows reach their fair rates %s. Not checked: %s.", r.terms(), list(unchecked))
	}
	return fmt.Sprintf("Passed every check: flows reach their fair rates %s.", r.terms())
}

// again is the command that runs one check on the same networks.
func (r *Report) again(program, check string) string {
	command, options := fmt.Sprintf("%s conform %s --only %s", program, phrase.ShellWord(r.Algorithm), check), r.suite.options
	if len(options.Require) > 0 {
		command += " --require " + strings.Join(options.Require, ",")
	}
	if options.Networks > 0 {
		command += fmt.Sprint(" --networks ", options.Networks)
	}
	if options.Seed > 0 {
		command += fmt.Sprint(" --seed ", options.Seed)
	}
	return command
}
