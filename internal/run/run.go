// Package run carries a plan out on the net that its options name. It refuses what cannot work, finds
// a slowdown if asked to, and saves what was measured. The packages under it are its drivers.
package run

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"

	"fairnet/internal/core/sample"
	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/run/virtual"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/store"
	"fairnet/result"
	"fairnet/topology"
)

// Virtual is the net of the virtual clock. The others are a lab's.
const Virtual lab.Net = "virtual"

// Options is how a plan is run.
type Options struct {
	lab.Options
	// AutoSlowdown runs the plan ever slower, until the machine keeps up.
	AutoSlowdown bool
	// Slowing, if set, is told each time that it does.
	Slowing func(from, to float64)
	// Watch, if set, is called with each attempt, and returns when that or the context has ended.
	Watch func(context.Context, Driver)
}

// Driver is a lab on real sockets, or a run on the virtual clock.
type Driver interface {
	Snapshot() *result.Snapshot
	Steps() []sample.Step
	Printed() []string
	Set(words []string) error
	Done() <-chan struct{}
	Stop() (*result.Recording, error)
}

// Run is a plan that is ready to start.
type Run struct {
	Forecast plan.Forecast
	// Folder is where the run is saved, or nil.
	Folder *store.Folder

	plan    *plan.Plan
	options Options
	current atomic.Pointer[Driver]
}

// New refuses what it can before anything runs.
func New(p *plan.Plan, options Options) (*Run, error) {
	if err := options.Check(p); err != nil {
		return nil, err
	}
	return &Run{Forecast: p.Prepare(), plan: p, options: options}, nil
}

// ErrTooManyMachines marks the error of a plan that cannot be cut into as many parts.
var ErrTooManyMachines = errors.New("too many")

// Check says why a plan cannot be run with these options on this machine, or returns nil.
func (o Options) Check(p *plan.Plan) error {
	if o.AutoSlowdown {
		o.Slowdown = mostSlowdown
	}
	if switches := len(p.Scenario.Switches); o.Machines > switches {
		return fmt.Errorf("--machines: %d is %w, since each needs a switch and the scenario has %d", o.Machines, ErrTooManyMachines, switches)
	}
	if err := p.CheckKernel(o.CheckKernel); err != nil {
		return err
	}
	return checkTunnels(p.Scenario, o.Net)
}

func checkTunnels(scenario *topology.Scenario, net lab.Net) error {
	for id, flow := range scenario.Flows {
		if !flow.Settings.Tunnel {
			continue
		}
		if net == lab.Namespaces {
			return namespaces.CheckTunnels()
		}
		return topology.Problems{{Place: scenario.PlaceOf(topology.FlowID(id), "tunnel"),
			Message: fmt.Sprintf("tunnel of flow %q: its devices need namespaces; use --net netns", flow.Name)}}
	}
	return nil
}

// SaveIn has the run saved in a folder, with each port's packets if capture is set. Close the run.
func (r *Run) SaveIn(folder *store.Folder, capture bool) error {
	r.Folder = folder
	files, err := r.plan.Scenario.Files()
	for name, data := range files {
		err = errors.Join(err, folder.Put(name, data))
	}
	r.options.SaveConfig = func(name string, data []byte) error { return folder.Put("daemons/"+name, data) }
	if capture && err == nil {
		r.options.CaptureDir, err = folder.CaptureDir()
	}
	return err
}

// Close frees the folder of a run that never started.
func (r *Run) Close() {
	if r.Folder != nil && r.Current() == nil {
		_ = r.Folder.Discard() // The error that stopped the run is the one to tell.
	}
}

// Current is the latest attempt, or nil before the first.
func (r *Run) Current() Driver {
	if driver := r.current.Load(); driver != nil {
		return *driver
	}
	return nil
}

// TakesChanges reports whether the run's drivers accept Set.
func (r *Run) TakesChanges() bool { return r.options.Net != Virtual }

// Start begins an attempt, and leaves the rest to its caller.
func (r *Run) Start(ctx context.Context) (driver Driver, err error) {
	if r.Current() != nil && r.options.CaptureDir != "" {
		// Ports append to their captures, which hold the attempt before this one.
		if err := errors.Join(os.RemoveAll(r.options.CaptureDir), os.Mkdir(r.options.CaptureDir, 0o777)); err != nil {
			return nil, err
		}
	}
	if r.options.Net == Virtual {
		driver, err = virtual.Start(r.plan, virtual.Options{Processes: string(r.options.Processes), CaptureDir: r.options.CaptureDir})
	} else {
		driver, err = lab.Start(ctx, r.plan, r.options.Options)
	}
	if err != nil && ctx.Err() != nil {
		return nil, errors.New("interrupted before the flows started")
	} else if err != nil {
		return nil, err
	}
	r.current.Store(&driver)
	return driver, nil
}

// ToEnd runs the plan until its duration or ctx ends, and saves it. What was measured is there even
// with an error, unless the run never started.
func (r *Run) ToEnd(ctx context.Context) (*result.Recording, error) {
	attempt := r.attempt
	if r.options.AutoSlowdown && r.options.Net != Virtual {
		attempt = r.findSlowdown
	}
	recording, err := attempt(ctx)
	if recording != nil && r.Folder != nil {
		if failed := r.Folder.Finish(recording); failed != nil {
			return recording, errors.Join(err, fmt.Errorf("%w: %w", ErrNotSaved, failed))
		}
	}
	return recording, err
}

// ErrNotSaved marks the error of a run that was measured, but could not be saved.
var ErrNotSaved = errors.New("save the run")

func (r *Run) attempt(ctx context.Context) (*result.Recording, error) {
	driver, err := r.Start(ctx)
	if err != nil {
		return nil, err
	}
	if r.options.Watch != nil {
		r.options.Watch(ctx, driver)
	}
	select {
	case <-ctx.Done():
	case <-driver.Done():
	}
	return driver.Stop()
}
