package run

import (
	"context"
	"math"
	"runtime"
	"time"

	"fairnet/result"
)

// hopsPerCore is about the most datagrams a second that a core moves, in the longest trains. No
// smaller factor than it implies is worth a try.
const hopsPerCore = 4e6

// largeNode is the cores that a node is taken to have, before any is known.
const largeNode = 64

// mostSlowdown is where the search gives up.
const mostSlowdown = 1024

// findSlowdown runs the scenario ever slower until the machine keeps up, and returns that run.
func (r *Run) findSlowdown(ctx context.Context) (*result.Recording, error) {
	cores := runtime.NumCPU()
	if r.options.Machines > 0 {
		cores = r.options.Machines * largeNode
	}
	r.options.Slowdown = min(max(math.Ceil(r.Forecast.PacketHops/(hopsPerCore*float64(cores))), 1), mostSlowdown)
	for {
		last := r.options.Slowdown >= mostSlowdown
		trial, giveUp := context.WithCancel(ctx)
		if !last {
			go r.giveUpIfBehind(trial, giveUp)
		}
		recording, err := r.attempt(trial)
		giveUp()
		if err != nil || ctx.Err() != nil || last || recording.Summary.Complete && recording.Summary.Fidelity.OK {
			return recording, err
		}
		slower := min(2*r.options.Slowdown, mostSlowdown)
		if r.options.Slowing != nil {
			r.options.Slowing(r.options.Slowdown, slower)
		}
		r.options.Slowdown = slower
	}
}

// giveUpIfBehind ends a trial once the machine has been behind for a while, to save the wait.
func (r *Run) giveUpIfBehind(trial context.Context, giveUp func()) {
	const look, looksBehind = 250 * time.Millisecond, 6
	earlier := r.Current()
	for behind := 0; behind < looksBehind; {
		select {
		case <-trial.Done():
			return
		case <-time.After(look):
		}
		if r.Current() == earlier || !r.Current().Snapshot().Fidelity.Failed() {
			behind = 0
		} else {
			behind++
		}
	}
	giveUp()
}
