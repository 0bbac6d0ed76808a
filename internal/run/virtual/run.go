// Package virtual runs the ports and hosts of a plan on a virtual clock, through the same cores and
// the same wire encoding as the daemons. One seed always gives the same result.
package virtual

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// Options is what a virtual run can be asked for.
type Options struct {
	// Processes is only echoed in the summary.
	Processes string
	// CaptureDir, if set, gets a pcap file for each port.
	CaptureDir string
	// OnPort, if set, is given each port half as it is made: at first in the order of the ports.
	OnPort func(scheme.Port)
	// Ceiling, if set, ends the run with AboveCeiling soon after a source is allowed more.
	Ceiling units.Rate
}

// Run is a scenario on its way through virtual time.
type Run struct {
	cancel   context.CancelFunc
	done     chan struct{}
	mostHeld int64
	ceiling  units.Rate

	network  *network
	timeline *plan.Timeline
	// reported is the scenario time up to which the judge has every sample.
	reported  atomic.Int64
	recording *result.Recording
	err       error
}

// stride is how much virtual time passes between looks at the outside world.
const stride = 100 * time.Millisecond

// mostHeld is a few gigabytes of packets in queues and on wires.
const mostHeld = 10_000_000

// Start runs a plan in the background, as fast as it will go.
func Start(p *plan.Plan, options Options) (*Run, error) { return start(p, options, mostHeld) }

func start(p *plan.Plan, options Options, mostHeld int64) (*Run, error) {
	timeline := p.Timeline(false)
	network, err := newNetwork(p, timeline, options)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	r := &Run{cancel: cancel, done: make(chan struct{}), mostHeld: mostHeld, ceiling: options.Ceiling, network: network, timeline: timeline}
	go r.run(ctx)
	return r, nil
}

func (r *Run) run(ctx context.Context) {
	end, n := r.timeline.End(), r.network
	var stoppedBy error
	for reported := n.now; reported < end && ctx.Err() == nil && stoppedBy == nil && !n.shared.Guard.Failed(); {
		reached := n.runUntil(min(reported.Add(stride), end))
		if stoppedBy = r.checkCeiling(); stoppedBy != nil {
			break
		}
		if reached {
			reported = n.now
			n.report(reported)
			n.director.Judge.Reach(reported)
			r.reported.Store(int64(reported))
		} else if n.held() > r.mostHeld {
			stoppedBy = fmt.Errorf("at %v the network holds more than %d packets, which is the limit on the virtual clock; "+
				"lower the rates, delays or queues, or raise packet_size", n.now, r.mostHeld)
		}
	}
	stopped := n.director.Halt(n.now, n.now)
	ledgers := n.director.Drain(n.now, 1, ctx.Done())
	n.passOnNews()
	r.err = errors.Join(n.director.Transcript.Failure(), stoppedBy, n.close())
	r.recording = n.director.Finish(stopped, stopped == end, ledgers)
	close(r.done) // Not deferred: a waiter could then end the process before a panic had.
}

// AboveCeiling is the error of a run that passed Options.Ceiling, with the first rate that did.
type AboveCeiling struct{ sample.RateChange }

func (e AboveCeiling) Error() string {
	return fmt.Sprintf("at %v a flow is allowed %v", e.At, e.Allowed)
}

func (r *Run) checkCeiling() error {
	if r.ceiling == 0 {
		return nil
	}
	for _, change := range r.network.shared.Report.Rates {
		if change.Allowed > r.ceiling {
			return AboveCeiling{change}
		}
	}
	return nil
}

// Done is closed when the run has ended.
func (r *Run) Done() <-chan struct{} { return r.done }

// Stop ends the run, if it has not ended, and returns what it measured.
func (r *Run) Stop() (*result.Recording, error) {
	r.cancel()
	<-r.done
	return r.recording, r.err
}

// Snapshot is the run as it is now.
func (r *Run) Snapshot() *result.Snapshot {
	now := units.Time(r.reported.Load())
	return r.network.director.Judge.Snapshot(now, now)
}

// Steps lists what has been reported of the packets that the plan follows.
func (r *Run) Steps() []sample.Step { return r.network.director.Judge.Steps() }

// Printed is what the scheme has printed so far.
func (r *Run) Printed() []string { return r.network.director.Transcript.Lines() }

// Set refuses live changes, which would have no repeatable time.
func (r *Run) Set([]string) error {
	return errors.New("a run on the virtual clock takes no live changes; use --net loopback, or write an event")
}
