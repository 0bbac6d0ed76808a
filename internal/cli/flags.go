package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fairnet/internal/core/config"
	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/suggest"
	"fairnet/topology"
	"fairnet/units"
)

// scenarioFlags are those of every command that takes a scenario.
type scenarioFlags struct {
	topology.Overrides
	schemes registry.Registry
	seed    string
	// forLab says that flows may be added later.
	forLab bool
}

func (f *scenarioFlags) register(command *cobra.Command, schemes registry.Registry) {
	flags := command.Flags()
	flags.StringArrayVar(&f.Set, "set", nil, "override a `KEY=VALUE` of the scenario, such as defaults.link.loss=5%")
	flags.StringVar(&f.Algorithm, "algorithm", "", "replace the algorithm with `NAME[:key=value…]`, where NAME may be a script's file, such as spare.star")
	flags.StringVar(&f.seed, "seed", "", "the `number` that drives every random choice (default: the scenario's)")
	f.schemes = schemes
	_ = command.RegisterFlagCompletionFunc("algorithm", cobra.FixedCompletions(schemes.Names(nil), cobra.ShellCompDirectiveDefault))
	command.ValidArgsFunction = func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		var examples []string
		for _, example := range topology.Examples() {
			examples = append(examples, example.Name)
		}
		return examples, cobra.ShellCompDirectiveDefault
	}
}

func complete(command *cobra.Command, flag string, choices []string) {
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// load reads a scenario file or a built-in example.
func (f *scenarioFlags) load(scenario string) (*plan.Plan, error) {
	overrides := f.Overrides
	if f.seed != "" {
		overrides.Set = append(slices.Clone(overrides.Set), "seed="+f.seed)
	}
	p, err := plan.Load(f.schemes, scenario, overrides)
	if err != nil {
		return nil, badInput(err)
	}
	for _, place := range p.IdleSettings(overrides, len(f.Set)) {
		if setting := f.Set[place]; !f.forLab || !strings.HasPrefix(setting, "defaults") || strings.HasPrefix(setting, "defaults.link") {
			warn(os.Stderr, []string{plan.Idle("--set " + setting)})
		}
	}
	return p, nil
}

const virtualNet = string(run.Virtual)

var (
	nets      = []string{string(lab.Loopback), string(lab.Namespaces), virtualNet, string(lab.Kubernetes)}
	groupings = []string{string(lab.ByLink), string(lab.BySwitch), string(lab.ByCore)}
)

// runFlags are those of every command that runs a scenario.
type runFlags struct {
	scenarioFlags
	cluster                                                clusterFlags
	net, processes, tick, forgive, slowdown, receiveBuffer string
	out, listen                                            string
	json, check, force, pcap, noOffload                    bool
}

func (f *runFlags) register(command *cobra.Command, schemes registry.Registry) {
	f.scenarioFlags.register(command, schemes)
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.net, "net", nets[0], "the `net` that packets travel on: loopback, netns, virtual or kubernetes")
	flags.StringVar(&f.processes, "processes", groupings[0], "give a process to each `link`, switch or core")
	flags.StringVar(&f.tick, "tick", "", "the `time` between wake-ups of a busy process (default: about 1ms)")
	flags.StringVar(&f.forgive, "forgive", "", "take back at most this `time` of a process's lateness, and report the rest; with 0, all of it reaches the scheme (default: about 20ms)")
	flags.StringVar(&f.slowdown, "slowdown", "1", "run `N` times slower, or auto to find a factor that the machine can keep up with")
	flags.StringVar(&f.receiveBuffer, "receive-buffer", "", "the `size` of each socket's receive buffer (default: up to 32MiB)")
	flags.BoolVar(&f.noOffload, "no-offload", false, "move one datagram a call, as on a kernel without UDP GSO and GRO")
	flags.BoolVar(&f.json, "json", false, "print the summary as JSON")
	flags.BoolVar(&f.check, "check", false, "exit 3 if an epoch was not fair or did not converge, or the machine did not keep up")
	flags.StringVar(&f.out, "out", "", "save the run, its plots and report.html in `DIR`")
	flags.BoolVar(&f.force, "force", false, "let --out replace an earlier run")
	flags.BoolVar(&f.pcap, "pcap", false, "capture each port's packets under --out")
	flags.StringVar(&f.listen, "listen", "", "serve the live page and /metrics at `ADDR`, such as 127.0.0.1:8471")
	f.cluster.register(command)
	complete(command, "net", nets)
	complete(command, "processes", groupings)
}

func (f *runFlags) autoSlowdown() bool { return f.slowdown == "auto" }

// flagFaults gathers what is wrong with a command's flags.
type flagFaults []error

func (f *flagFaults) add(flag string, err error) {
	if err != nil {
		*f = append(*f, fmt.Errorf("--%s: %w", flag, err))
	}
}

func (f *flagFaults) err() error { return badInput(errors.Join(*f...)) }

// options checks the flags, all at once.
func (f *runFlags) options() (run.Options, error) {
	options := run.Options{AutoSlowdown: f.autoSlowdown()}
	options.Options = lab.Options{Net: lab.Net(f.net), Processes: lab.Grouping(f.processes), Slowdown: 1, NoOffload: f.noOffload}
	options.OwnDaemons = len(f.schemes.Added()) > 0
	var faults flagFaults
	fault := faults.add
	fault("net", oneOf(f.net, nets))
	if len(faults) == 0 {
		f.cluster.apply(&options.Options, fault)
	}
	fault("processes", oneOf(f.processes, groupings))
	var err error
	if f.tick != "" {
		if options.Tick, err = units.ParseDuration(f.tick); err == nil && (options.Tick < 10*time.Microsecond || options.Tick > time.Second) {
			err = fmt.Errorf("%q must be from 10us to 1s", f.tick)
		}
		fault("tick", err)
	}
	if f.forgive != "" {
		options.Forgive, err = parseForgive(f.forgive, f.net)
		fault("forgive", err)
	}
	if !f.autoSlowdown() {
		options.Slowdown, err = strconv.ParseFloat(strings.TrimSuffix(f.slowdown, "x"), 64)
		if valid := err == nil && options.Slowdown >= 1 && options.Slowdown <= config.MaxSlowdown; !valid {
			fault("slowdown", fmt.Errorf("%q must be auto, or a number from 1 to %d", f.slowdown, config.MaxSlowdown))
		}
	}
	if f.receiveBuffer != "" {
		if options.ReceiveBuffer, err = units.ParseBytes(f.receiveBuffer); err == nil && (options.ReceiveBuffer < 1 || options.ReceiveBuffer > 1<<30) {
			err = fmt.Errorf("%q must be from 1B to 1GiB", f.receiveBuffer)
		}
		fault("receive-buffer", err)
	}
	if f.pcap && f.out == "" {
		fault("pcap", errors.New("captures go under --out; name a folder with --out DIR"))
	}
	return options, faults.err()
}

// mostForgiven is also how much longer a paused switch stays stopped.
const mostForgiven = time.Second

func parseForgive(text, net string) (*time.Duration, error) {
	most, err := units.ParseDuration(text)
	switch {
	case err != nil:
		return nil, err
	case most > mostForgiven:
		return nil, fmt.Errorf("%q must be from 0 to %v", text, mostForgiven)
	case net == virtualNet:
		return nil, errors.New("nothing is ever late on the virtual clock; use --net loopback for the machine's own timing, or give the links jitter")
	}
	return &most, nil
}

func oneOf(word string, choices []string) error {
	if slices.Contains(choices, word) {
		return nil
	}
	return fmt.Errorf("%q is unknown; %s", word, suggest.Hint(word, choices))
}
