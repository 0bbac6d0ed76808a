// Package fairnet runs scenarios from Go, as the fairnet command does from a shell.
package fairnet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/suggest"
	"fairnet/result"
	"fairnet/topology"
)

// Net is where packets travel.
type Net string

// The nets. Real sockets need Linux, and switchd and endhost beside the program or on PATH.
const (
	// Virtual is a virtual clock. It is much the quickest, and one seed always gives one result.
	Virtual Net = Net(run.Virtual)
	// Loopback is real sockets, with a process for each link.
	Loopback Net = Net(lab.Loopback)
)

// Options says how a scenario is run. The zero value runs it as it is, on the virtual clock.
type Options struct {
	// Text, if it is not nil, is the scenario in YAML. The scenario's name is then only for messages.
	Text []byte
	// Algorithm and Set take what the flags --algorithm and --set do.
	Algorithm string
	Set       []string
	Net       Net
}

// Run runs a scenario file or a built-in example, and returns its summary. Ending ctx cuts the run
// short, and the summary then covers what was measured. Bad input is a [topology.Problems].
func Run(ctx context.Context, scenario string, options Options) (*result.Summary, error) {
	recording, err := Record(ctx, scenario, options)
	if recording == nil {
		return nil, err
	}
	return &recording.Summary, err
}

// Record is Run, with each flow's and each port's figures over time as well.
func Record(ctx context.Context, scenario string, options Options) (*result.Recording, error) {
	net, nets := string(cmp.Or(options.Net, Virtual)), []string{string(Virtual), string(Loopback)}
	if !slices.Contains(nets, net) {
		return nil, fmt.Errorf("net %q is unknown; %s", net, suggest.Hint(net, nets))
	}
	p, err := options.load(scenario)
	if err != nil {
		return nil, err
	}
	prepared, err := run.New(p, run.Options{Options: lab.Options{Net: lab.Net(net), Processes: lab.ByLink, Slowdown: 1}})
	if err != nil {
		return nil, err
	}
	return prepared.ToEnd(ctx)
}

func (o Options) load(scenario string) (*plan.Plan, error) {
	overrides := topology.Overrides{Algorithm: o.Algorithm, Set: o.Set}
	if o.Text != nil {
		return plan.Parse(registry.Registry{}, scenario, o.Text, overrides)
	}
	return plan.Load(registry.Registry{}, scenario, overrides)
}
