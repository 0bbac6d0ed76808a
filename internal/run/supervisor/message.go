package supervisor

import (
	"fmt"
	"time"

	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces"
	"fairnet/result"
	"fairnet/units"
)

// State says how far a lab's life has come.
type State string

// The states of a lab.
const (
	Starting State = "starting"
	Up       State = "up"
	Dead     State = "dead"
)

// Status is a lab as it is now. Its JSON is what `fairnet status --json` prints.
type Status struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// PID is the supervisor's.
	PID int    `json:"pid,omitempty"`
	Net string `json:"net,omitempty"`
	// URL is the live page, under --listen.
	URL string `json:"url,omitempty"`
	*result.Snapshot
	Processes []lab.Process     `json:"processes,omitempty"`
	Names     []namespaces.Name `json:"names,omitempty"`
	// Printed is what the scheme has printed.
	Printed []string `json:"printed,omitempty"`
	// Error and Summary are what a dead lab left.
	Error   string          `json:"error,omitempty"`
	Summary *result.Summary `json:"summary,omitempty"`
}

// Ending is what a lab leaves behind.
type Ending struct {
	// Error says why a lab ended that was not asked to, or what went wrong as it did.
	Error   string
	Summary *result.Summary
	// FlowOrders keeps what the summary's JSON does not.
	FlowOrders [][]string
	// Check is the flag that was given to `up`.
	Check bool
	// Saved lists the folders that hold the run.
	Saved []string
}

func (e *Ending) keep(summary *result.Summary) {
	e.Summary = summary
	for _, epoch := range summary.Epochs {
		e.FlowOrders = append(e.FlowOrders, epoch.FlowOrder)
	}
}

func (e *Ending) restore() *Ending {
	if e.Summary != nil && len(e.FlowOrders) == len(e.Summary.Epochs) {
		for i, order := range e.FlowOrders {
			e.Summary.Epochs[i].FlowOrder = order
		}
	}
	return e
}

// Convergence is the answer to `wait`.
type Convergence struct {
	Epoch int `json:"epoch"`
	// Settle counts from the epoch's start.
	Settle units.Seconds `json:"settle_s"`
	Loop   units.Seconds `json:"loop_s"`
}

// Error is a request that failed, with the exit status that it deserves.
type Error struct {
	Status  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Exit statuses.
const (
	failed   = 1
	refused  = 2
	timedOut = 3
)

func refusal(format string, args ...any) *Error { return &Error{refused, fmt.Sprintf(format, args...)} }

type verb string

const (
	statusVerb verb = "status"
	setVerb    verb = "set"
	addVerb    verb = "add"
	removeVerb verb = "remove"
	waitVerb   verb = "wait"
	execVerb   verb = "exec"
	downVerb   verb = "down"
)

// A connection carries one request and one reply, each as JSON.
type request struct {
	Verb verb
	// Subject is the flow to add or remove, or the switch in which to run a command.
	Subject string
	Host    bool
	Words   []string
	Timeout time.Duration
	// Out is an absolute path.
	Out   string
	Force bool
}

type reply struct {
	Error       *Error       `json:",omitempty"`
	Status      *Status      `json:",omitempty"`
	Convergence *Convergence `json:",omitempty"`
	Ending      *Ending      `json:",omitempty"`
}
