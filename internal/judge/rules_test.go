package judge_test

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"fairnet"
	"fairnet/internal/store"
	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
)

var scenarios = flag.Int("scenarios", 0, "how many random scenarios each rule is tried on (default 36, or 200 in the full suite)")

func eachRandom(t *testing.T, honest bool, check func(r *random, record func([]byte) *result.Recording) error) {
	count := *scenarios
	if count == 0 {
		if count = 36; testenv.All() {
			count = 200
		}
	}
	for seed := range count {
		r := newRandom(t, seed, honest)
		err := check(r, func(file []byte) *result.Recording {
			recording, err := fairnet.Record(t.Context(), "random.yaml", fairnet.Options{Text: file})
			if err != nil {
				t.Fatalf("%v in\n%s", err, file)
			}
			return recording
		})
		if err != nil {
			t.Errorf("%v in\n%s", err, r.file(stages*r.stage))
		}
	}
}

func asJSON[Value any](value Value) string {
	text, _ := json.Marshal(value)
	return string(text)
}

// difference shows where two texts part.
func difference(a, b string) string {
	at := 0
	for at < min(len(a), len(b)) && a[at] == b[at] {
		at++
	}
	return fmt.Sprintf("%.200s becomes %.200s", a[max(at-120, 0):], b[max(at-120, 0):])
}

func TestTheFutureChangesNothing(t *testing.T) {
	eachRandom(t, false, func(r *random, record func([]byte) *result.Recording) error {
		end := stages * r.stage
		alone := record(r.file(end)).Summary.Epochs
		later := fmt.Sprintf("  - {at: %v, %s}", end+r.stage/100, pick(r, "switch: s0, state: killed", "switch: s1, state: paused", "link: [s0, s1], down: true"))
		for what, file := range map[string][]byte{"idle time": r.file(end + time.Minute), "a later failure": r.file(end+time.Second, later)} {
			followed := record(file).Summary.Epochs
			for i := range alone {
				// A last epoch with no flows has none to stop, and just goes on.
				if followed[i].End == alone[i].End && asJSON(alone[i]) != asJSON(followed[i]) {
					return fmt.Errorf("%s changes epoch %d: %s", what, i+1, difference(asJSON(alone[i]), asJSON(followed[i])))
				}
			}
		}
		return nil
	})
}

// withinReach lists the sinks of a tree that are not cut off, from the one that got least. Any other flow is its own sink.
func withinReach(f result.EpochFlow) (sinks []result.SinkOutcome) {
	for _, sink := range f.Sinks {
		if !sink.CutOff {
			sinks = append(sinks, *sink.SinkOutcome)
		}
	}
	if len(sinks) == 0 {
		return []result.SinkOutcome{{Delivered: f.Delivered, Expected: f.Expected}}
	}
	slices.SortFunc(sinks, func(a, b result.SinkOutcome) int { return cmp.Compare(a.Delivered, b.Delivered) })
	return sinks
}

func TestAMissingVerdictHasAReasonAndAGivenOneHasEvidence(t *testing.T) {
	eachRandom(t, false, func(r *random, record func([]byte) *result.Recording) error {
		summary := record(r.file(stages*r.stage + time.Second)).Summary
		if !summary.Fidelity.OK || summary.Packets.Unaccounted != 0 {
			return fmt.Errorf("%+v, %+v", summary.Fidelity, summary.Packets)
		}
		for _, e := range summary.Epochs {
			judged := false
			for _, f := range e.Flows {
				for _, sink := range withinReach(f) {
					judged = judged || *sink.Expected > 0
				}
			}
			if (e.Converged == nil || e.Fair == nil) != (e.Unjudged != "") || e.UnjudgedKind == result.SlowMachine ||
				(e.WorstShare != nil) != judged || !judged && (e.Fair != nil || e.Fairness != nil || e.Reach != nil) ||
				(e.Settle != nil) != is(e.Converged, true) {
				return fmt.Errorf("%s", asJSON(e))
			}
		}
		return nil
	})
}

// counts reads each flow's times and delivered bytes from the flows.csv of a saved run.
func counts(t *testing.T, recording *result.Recording) map[string][][2]float64 {
	t.Helper()
	dir := t.TempDir()
	folder, err := store.Prepare(dir, false)
	if err == nil {
		err = folder.Finish(recording)
	}
	file, failed := os.Open(filepath.Join(dir, "flows.csv"))
	if err != nil || failed != nil {
		t.Fatal(err, failed)
	}
	defer file.Close()
	rows, _ := csv.NewReader(file).ReadAll()
	series := map[string][][2]float64{}
	for _, row := range rows[1:] {
		at, _ := strconv.ParseFloat(row[0], 64)
		bytes, _ := strconv.ParseFloat(row[5], 64)
		series[row[1]] = append(series[row[1]], [2]float64{at, bytes})
	}
	return series
}

func bytesAt(series [][2]float64, at units.Seconds) float64 {
	var before [2]float64
	for _, row := range series {
		if row[0] >= float64(at) {
			return before[1] + (row[1]-before[1])*(float64(at)-before[0])/(row[0]-before[0])
		}
		before = row
	}
	return before[1]
}

func TestFairMeansThatEveryFlowInTheCSVWasNearItsExpectedRate(t *testing.T) {
	fair, unfair := 0, 0
	check := func(r *random, record func([]byte) *result.Recording) error {
		recording := record(r.file(stages * r.stage))
		series := counts(t, recording)
		for _, e := range recording.Summary.Epochs {
			half, furthest := (e.End-e.Start)/2, math.Inf(-1)
			for name, f := range e.Flows {
				bytes := bytesAt(series[name], e.End) - bytesAt(series[name], e.Start+half)
				sinks := withinReach(f)
				if rate := 8 * bytes / float64(half); math.Abs(rate-float64(sinks[0].Delivered)) > 1e-6*rate+1e-3 {
					return fmt.Errorf("flow %s delivered %v from %gs, and %g by the CSV", name, sinks[0].Delivered, e.Start, rate)
				}
				for _, sink := range sinks {
					if *sink.Expected > 0 {
						tolerance := max(float64(cmp.Or(f.Tolerance, recording.Summary.Tolerance)), 0.1)
						furthest = max(furthest, math.Abs(float64(sink.Delivered / *sink.Expected)-1)-tolerance)
					}
				}
			}
			switch {
			case is(e.Fair, true) && furthest > 0.25, is(e.Fair, false) && furthest <= 0:
				return fmt.Errorf("a flow is %.0f%% beyond its tolerance: %s", 100*furthest, asJSON(e))
			case is(e.Fair, true):
				fair++
			case is(e.Fair, false):
				unfair++
			}
		}
		return nil
	}
	// Few epochs of the first kind are fair.
	eachRandom(t, false, check)
	eachRandom(t, true, check)
	if fair < 5 || unfair < 5 {
		t.Errorf("only %d epochs were fair, and %d unfair", fair, unfair)
	}
}

func TestAnHonestRunOfAnExactSchemeIsNeverUnfair(t *testing.T) {
	judged := 0
	eachRandom(t, true, func(r *random, record func([]byte) *result.Recording) error {
		for _, e := range record(r.file(stages * r.stage)).Summary.Epochs {
			if e.Unfair() {
				return fmt.Errorf("%s", asJSON(e))
			} else if e.Fair != nil {
				judged++
			}
		}
		return nil
	})
	if judged < 50 {
		t.Errorf("only %d epochs were judged", judged)
	}
}
