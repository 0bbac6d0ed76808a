// Package trips puts the steps that ports and hosts have reported together into a flow's trips, out and
// back, and says how each one ended. The JSON of its types is a promise, which docs/explain.md describes.
package trips

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/reason"
	"fairnet/units"
	"fairnet/wire"
)

// Explanation is what `fairnet explain` prints.
type Explanation struct {
	Scenario  string `json:"scenario"`
	Flow      string `json:"flow"`
	Algorithm string `json:"algorithm"`
	Net       string `json:"net"`
	// Notes are what a reader should know before trusting the trips.
	Notes []string `json:"notes"`
	Trips []Trip   `json:"trips"`
	// Notices are those that ports sent about the packets between the trips, which asked for no answer.
	Notices []Trip `json:"notices,omitempty"`
}

// All lists the trips and the notices together, in the order in which they began.
func (e *Explanation) All() []Trip {
	all := slices.Concat(e.Trips, e.Notices)
	slices.SortStableFunc(all, func(a, b Trip) int { return cmp.Compare(a.Sent, b.Sent) })
	return all
}

// Outcome is how a trip ended.
type Outcome string

// The outcomes. A link loses a packet, and a port drops it.
const (
	Answered   Outcome = "answered"
	Lost       Outcome = "lost"
	Dropped    Outcome = "dropped"
	Unanswered Outcome = "unanswered"
)

// Notice is the Kind of a trip that is only a notice, from a port to the source.
const Notice = "notice"

// Trip is the way of one packet that asks for an answer, and of that answer.
type Trip struct {
	// Number counts the trips, or the notices, from 1.
	Number      int              `json:"number"`
	Incarnation wire.Incarnation `json:"incarnation"`
	Sequence    wire.Sequence    `json:"sequence"`
	// Kind is "data", "control", "last" or "notice".
	Kind    string        `json:"kind"`
	Sent    units.Seconds `json:"sent_s"`
	Outcome Outcome       `json:"outcome"`
	// RoundTrip is to the first answer, and nil without one.
	RoundTrip  *units.Seconds `json:"round_trip_s"`
	Duplicated bool           `json:"duplicated"`
	// Steps is in order of time.
	Steps []Step `json:"steps"`
}

// Missing is the fate of a packet that left one node, and of which the next has said nothing.
const Missing sample.Fate = "missing"

// Step is one node's dealings with the packet or its answer.
type Step struct {
	At units.Seconds `json:"at_s"`
	// Node is a port, "a>b", or a host, "a.host".
	Node   string        `json:"node"`
	Action sample.Action `json:"action"`
	// Switch is where the node is, and Next where the packet then goes.
	Switch string `json:"switch"`
	Next   string `json:"next"`
	Copy   bool   `json:"copy,omitempty"`
	// Notice says that the packet goes back without being an answer.
	Notice bool `json:"notice,omitempty"`
	// Idle says that a port only carried the packet, and its scheme did not see it.
	Idle   bool   `json:"-"`
	Before Fields `json:"before"`
	After  Fields `json:"after"`
	// Advertised is a port's, once it has seen the packet, and nil at a host or if the scheme does not tell.
	Advertised *Rate       `json:"advertised_bps"`
	Why        string      `json:"why"`
	Fate       sample.Fate `json:"fate"`
	// Left is when the packet's last bit was sent, and Until when it reached Next or was dropped.
	Left  units.Seconds `json:"left_s"`
	Until units.Seconds `json:"until_s"`
	// Port is set at a port, and Allowed at the source.
	Port    *Change[State] `json:"port,omitempty"`
	Allowed *Change[Rate]  `json:"allowed_bps,omitempty"`
}

// Ends reports whether the packet came to grief in this step.
func (s *Step) Ends() bool {
	return s.Fate != sample.Passed && s.Fate != sample.Taken && s.Fate != sample.Ignored && s.Fate != sample.Merged
}

// Outcome is what the step means for its trip, if it Ends.
func (s *Step) Outcome() Outcome { return endingOf(s.Fate).outcome }

// Change is something before a step, and after it.
type Change[T any] struct {
	Before T `json:"before"`
	After  T `json:"after"`
}

// Rate may be unlimited, which is null in JSON.
type Rate units.Rate

// MarshalJSON writes a number, or null.
func (r Rate) MarshalJSON() ([]byte, error) {
	if !units.Rate(r).Finite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(r))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Rate) UnmarshalJSON(text []byte) error {
	if *r = Rate(units.Unlimited); string(text) == "null" {
		return nil
	}
	return json.Unmarshal(text, (*float64)(r))
}

func (r Rate) String() string { return reason.Rate(units.Rate(r)) }

// Fields is the part of a header that schemes write.
type Fields struct {
	Stamp     Rate `json:"stamp_bps"`
	Limited   bool `json:"limited"`
	Current   Rate `json:"current_bps"`
	Minimum   Rate `json:"minimum_bps"`
	Explicit  Rate `json:"explicit_bps"`
	Congested bool `json:"congested"`
}

// FieldsOf converts them.
func FieldsOf(f sample.Fields) Fields {
	return Fields{Rate(f.Stamp), f.Limited, Rate(f.Current), Rate(f.Minimum), Rate(f.Explicit), f.Congested}
}

// Field is one of them, in words.
type Field struct {
	Name, Value string
	// Blank fields are as in a header that no scheme has written to.
	Blank bool
}

// List has every field, in the header's order.
func (f Fields) List() []Field {
	rate := func(name string, r Rate) Field { return Field{name, r.String(), r == 0} }
	bit := func(name string, set bool) Field { return Field{name, strconv.FormatBool(set), !set} }
	return []Field{
		rate("stamp", f.Stamp), bit("limited", f.Limited),
		rate("current", f.Current), rate("minimum", f.Minimum), rate("explicit", f.Explicit), bit("congested", f.Congested),
	}
}

// State is what a port's scheme knows.
type State struct {
	Advertised Rate               `json:"advertised_bps"`
	Known      int                `json:"flows_known"`
	Marked     int                `json:"flows_marked"`
	Numbers    map[string]float64 `json:"state,omitempty"`
	// Table has the first rows, and the followed flow's.
	Table []Row `json:"table"`
}

// Row is one entry of a port's table.
type Row struct {
	Flow     string `json:"flow"`
	Recorded Rate   `json:"recorded_bps"`
	Marked   bool   `json:"marked"`
	// Feedback is set when the entry stands for the flow's answers.
	Feedback bool `json:"feedback"`
}
