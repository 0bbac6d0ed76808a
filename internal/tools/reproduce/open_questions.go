package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"

	"fairnet/internal/judge/measure"
	"fairnet/internal/tools/trial"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/units"
)

// networksPerSeed random networks are run for each of --seeds.
const networksPerSeed = 5

// openQuestions answers those of the last chapter of Charny's thesis.
func openQuestions(r trial.Runner) {
	files := writeNetworks(filepath.Join(r.Out, "open-questions"), networksPerSeed*r.Seeds)
	runAll := func(algorithm string) (runs []result.Summary) {
		for _, file := range files {
			runs = append(runs, r.Summarize(file, "--algorithm", algorithm, "--processes", "switch"))
		}
		return runs
	}
	plain := runAll("charny")
	hopByHop(plain, runAll("charny:feedback=hop-by-hop"))

	trial.Table("Charny: rates in steps", "rate_step", "N", "Settles in (ms)", "Sooner, later", "Most of the bound", "Total rate", "Worst-off flow", "Worst of all", "Jain's index")
	stepRow("none", plain, plain)
	for _, step := range []string{"10kbit/s", "100kbit/s", "500kbit/s", "1Mbit/s"} {
		stepRow(step, plain, runAll("charny:rate_step="+step))
	}
}

func writeNetworks(folder string, count int) (files []string) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		log.Fatal(err)
	}
	for seed := 1; seed <= count; seed++ {
		file := filepath.Join(folder, fmt.Sprintf("network-%d.yaml", seed))
		if err := os.WriteFile(file, []byte(randomNetwork(seed)), 0o644); err != nil {
			log.Fatal(err)
		}
		files = append(files, file)
	}
	return files
}

// epochsOf cuts runs into runs of one epoch each, so that any measure can be taken of that epoch.
func epochsOf(runs []result.Summary, indexes ...int) (epochs []result.Summary) {
	for _, run := range runs {
		for _, index := range indexes {
			part := run
			part.Epochs = run.Epochs[index : index+1]
			epochs = append(epochs, part)
		}
	}
	return epochs
}

func hopByHop(plain, notified []result.Summary) {
	trial.Table("Charny: hop-by-hop feedback", "Change", "Settles in (ms)", "with notices", "Sooner, later", "Peak queue (ms)", "with notices", "Shorter, longer")
	for index, change := range changeNames {
		without, with := epochsOf(plain, index), epochsOf(notified, index)
		trial.Row(slices.Concat([]string{change}, paired(without, with, measure.Settle), paired(without, with, measure.PeakQueueTime))...)
	}

	trial.Table("Charny: what notices cost", "feedback", "Epochs that settled", "Notices in a run", "Control traffic", "Packets dropped in all")
	for i, runs := range [][]result.Summary{plain, notified} {
		var notices, dropped int64
		for _, run := range runs {
			notices, dropped = notices+run.Packets.Notices, dropped+run.Packets.Dropped.Total()
		}
		all := epochsOf(runs, 0, 1, 2, 3)
		count := len(all)
		settled := slices.DeleteFunc(all, func(epoch result.Summary) bool { return math.IsInf(float64(trial.Take(epoch, measure.Settle)), 1) })
		trial.Row([]string{"end-to-end", "hop-by-hop"}[i], fmt.Sprintf("%d of %d", len(settled), count), fmt.Sprint(notices/int64(len(runs))),
			fmt.Sprintf("%.2f%%", 100*trial.Median(runs, measure.ControlShare)), fmt.Sprint(dropped))
	}
}

// paired is the median of a time before and after a change of the rules, and how often the change lowered
// and raised it by over a tenth.
func paired(before, after []result.Summary, of func(*result.Summary) (units.Seconds, bool)) []string {
	var lower, higher int
	for i := range before {
		switch was, is := trial.Take(before[i], of), trial.Take(after[i], of); {
		case is < was/1.1:
			lower++
		case is > was*1.1:
			higher++
		}
	}
	return []string{trial.Milliseconds(trial.Median(before, of)), trial.Milliseconds(trial.Median(after, of)), fmt.Sprintf("%d, %d", lower, higher)}
}

func stepRow(step string, plain, stepped []result.Summary) {
	epochs := epochsOf(stepped, 0, 1, 2, 3)
	median := func(of func(*result.Epoch) float64) float64 {
		return trial.Median(epochs, func(run *result.Summary) (float64, bool) { return of(&run.Epochs[0]), true })
	}
	least, most := 1.0, 0.0
	for _, run := range epochs {
		epoch := &run.Epochs[0]
		least = min(least, float64(costOf(epoch).Least))
		if epoch.SettleLoops == nil {
			most = math.Inf(1)
		} else {
			most = max(most, *epoch.SettleLoops / *epoch.BoundLoops)
		}
	}
	settling := paired(epochsOf(plain, 0, 1, 2, 3), epochs, measure.Settle)
	trial.Row(step, fmt.Sprint(median(func(e *result.Epoch) float64 { return *e.BoundLoops / 4 })), settling[1], settling[2], percent(most),
		fmt.Sprintf("%.1f%%", 100*median(func(e *result.Epoch) float64 { return float64(costOf(e).Kept) })),
		fmt.Sprintf("%.1f%%", 100*median(func(e *result.Epoch) float64 { return float64(costOf(e).Least) })),
		fmt.Sprintf("%.1f%%", 100*least), fmt.Sprintf("%.3f", median(jainAgainstMaxMin)))
}

func costOf(epoch *result.Epoch) phrase.StepCost {
	if cost, stepped := phrase.CostOfSteps(epoch); stepped {
		return cost
	}
	return phrase.StepCost{Kept: 1, Least: 1}
}

// jainAgainstMaxMin is Jain's index of what flows were allowed, over their rates without steps.
func jainAgainstMaxMin(epoch *result.Epoch) float64 {
	var parts []float64
	for _, flow := range epoch.Flows {
		parts = append(parts, float64(flow.Allowed/cmp.Or(flow.Unstepped, flow.Optimal)))
	}
	return result.Jain(parts)
}
