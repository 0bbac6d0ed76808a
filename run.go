package fairnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/suggest"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
)

// Net is where packets travel.
type Net string

// The nets. Real sockets need Linux, and daemons: copies of this program if it has called
// [ServeIfDaemon], and otherwise switchd and endhost, beside it or on PATH.
const (
	// Virtual is a virtual clock. It is much the quickest, and one seed always gives one result.
	Virtual Net = "virtual"
	// Loopback is real sockets, with a process for each link.
	Loopback Net = "loopback"
	// Namespaces is real sockets in a network namespace for each switch, which tunnels and the kernel's
	// TCP need. The program must be root, if only in a user namespace, as `unshare -r` makes it.
	Namespaces Net = "netns"
)

// Options says how a scenario is run. The zero value runs it as it is, on the virtual clock.
type Options struct {
	// Text, if it is not nil, is the scenario in YAML. The scenario's name is then only for messages.
	Text []byte
	// Algorithm and Set take what the flags --algorithm and --set do.
	Algorithm string
	Set       []string
	Net       Net
	// Schemes are added to the built-in ones, so that the scenario or Algorithm may name them.
	Schemes []*scheme.Descriptor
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
	net, nets := string(cmp.Or(options.Net, Virtual)), []string{string(Virtual), string(Loopback), string(Namespaces)}
	if !slices.Contains(nets, net) {
		return nil, fmt.Errorf("net %q is unknown; %s", net, suggest.Hint(net, nets))
	}
	p, err := options.load(scenario)
	if err != nil {
		return nil, err
	}
	how := lab.Options{Net: lab.Net(net), Processes: lab.ByLink, Slowdown: 1}
	if how.Net != run.Virtual {
		if how.OwnDaemons, err = ownDaemons(p); err != nil {
			return nil, err
		}
	}
	if how.Net == lab.Namespaces && userns.Needed() {
		return nil, errors.New("this process may not make network namespaces; start it with `unshare -r`, or its tests with `go test -exec 'unshare -r'`")
	}
	prepared, err := run.New(p, run.Options{Options: how})
	if err != nil {
		return nil, err
	}
	return prepared.ToEnd(ctx)
}

func (o Options) load(scenario string) (*plan.Plan, error) {
	schemes, err := registry.Registry{}.With(o.Schemes...)
	if err != nil {
		return nil, err
	}
	overrides := topology.Overrides{Algorithm: o.Algorithm, Set: o.Set}
	if o.Text != nil {
		return plan.Parse(schemes, scenario, o.Text, overrides)
	}
	return plan.Load(schemes, scenario, overrides)
}
