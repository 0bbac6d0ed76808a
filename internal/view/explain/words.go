// Package explain shows a flow's trips: as text, and as one HTML page that needs no network.
package explain

import (
	"fmt"
	"math"
	"strconv"

	"fairnet/internal/core/sample"
	"fairnet/internal/judge/trips"
	"fairnet/internal/view/phrase"
	"fairnet/units"
)

func heading(e *trips.Explanation) string {
	return phrase.Harmless(fmt.Sprintf("Flow %s of %s, under %s, on the %s net", e.Flow, e.Scenario, e.Algorithm, e.Net))
}

// instant is a time of the scenario, to the microsecond.
func instant(at units.Seconds) string {
	return strconv.FormatFloat(math.Round(float64(at)*1e6)/1e6, 'f', -1, 64) + "s"
}

// since is how long after the start of its trip something happened.
func since(trip *trips.Trip, at units.Seconds) string {
	return fmt.Sprintf("+%.3fms", float64(at-trip.Sent)*1e3)
}

func nameOf(trip *trips.Trip) string {
	if trip.Kind == trips.Notice {
		return fmt.Sprint("Notice ", trip.Number)
	}
	return fmt.Sprint("Trip ", trip.Number)
}

func titleOf(trip *trips.Trip) string {
	kind := trip.Kind
	if kind == trips.Notice {
		kind = "about data"
	}
	return fmt.Sprintf("%s: %s packet %d, sent at %s, %s", nameOf(trip), kind, trip.Sequence, instant(trip.Sent), outcomeOf(trip))
}

func outcomeOf(trip *trips.Trip) string {
	ending := "answered"
	if trip.Kind == trips.Notice {
		ending = "heard"
	}
	text := "never " + ending
	for i := range trip.Steps {
		if step := &trip.Steps[i]; step.Ends() && step.Outcome() == trip.Outcome && trip.Outcome != trips.Unanswered {
			text = fmt.Sprintf("%s at %s, and never %s", trip.Outcome, phrase.Harmless(step.Node), ending)
		}
	}
	if trip.RoundTrip != nil {
		text = ending + " after " + phrase.Span(*trip.RoundTrip)
	}
	if trip.Duplicated {
		return "duplicated, " + text
	}
	return text
}

var doings = map[sample.Action]string{
	sample.Send: "the source sends", sample.Forward: "on the way out", sample.Notify: "a notice leaves", sample.Answer: "at the sink",
	sample.Return: "on the way back", sample.Call: "the answer calls", sample.Hear: "the source hears",
}

func doingOf(step *trips.Step) string {
	switch {
	case step.Notice && step.Action == sample.Hear:
		return "the source gets a notice"
	case step.Notice && step.Action == sample.Return:
		return "a notice goes back"
	case step.Copy:
		return "a copy " + doings[step.Action]
	}
	return doings[step.Action]
}

// fateOf is a word for a packet that came to grief, or nothing.
func fateOf(step *trips.Step) string {
	switch {
	case step.Fate == trips.Missing:
		return "missing"
	case step.Ends():
		return string(step.Outcome())
	}
	return ""
}

// pair is a named thing before and after a step.
type pair struct {
	Name   string `json:"name"`
	Before string `json:"before"`
	After  string `json:"after"`
}

func (p pair) String() string {
	if p.Before == p.After {
		return p.Name + " " + p.After
	}
	return p.Name + " " + p.Before + " → " + p.After
}

// fieldsInUse names the header's fields that some step has written to. The others would only be noise.
func fieldsInUse(e *trips.Explanation) map[string]bool {
	used := map[string]bool{}
	for _, trip := range e.All() {
		for i := range trip.Steps {
			for _, field := range trip.Steps[i].After.List() {
				used[field.Name] = used[field.Name] || !field.Blank
			}
		}
	}
	// A stamp of 0, as a silent source sends, is still what its bit is about.
	used["stamp"] = used["stamp"] || used["limited"] && !used["explicit"]
	// A clear bit says something too, in a scheme that uses nothing else or beside a stamp.
	used["limited"] = used["limited"] || used["stamp"] && !used["explicit"]
	used["congested"] = used["congested"] || !used["stamp"] && !used["explicit"]
	return used
}

// fieldsOf lists a step's fields. A packet that is being made has no earlier ones.
func fieldsOf(step *trips.Step, used map[string]bool) (fields []pair) {
	before := step.Before.List()
	for i, after := range step.After.List() {
		if step.Action == sample.Send {
			before[i] = after
		}
		if used[after.Name] {
			fields = append(fields, pair{after.Name, before[i].Value, after.Value})
		}
	}
	return fields
}

// rateOf is what the step's node offers or sends at, if it is a port or the source.
func rateOf(step *trips.Step) (rate pair, has bool) {
	switch {
	case step.Port != nil && step.Advertised != nil:
		return pair{"advertises", step.Port.Before.Advertised.String(), step.Port.After.Advertised.String()}, true
	case step.Allowed != nil:
		return pair{"allowed rate", step.Allowed.Before.String(), step.Allowed.After.String()}, true
	}
	return pair{}, false
}
