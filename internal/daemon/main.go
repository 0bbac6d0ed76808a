// Package daemon owns what switchd and endhost have in common: the loop that drives cores from
// sockets, the channel to the lab, and /metrics.
package daemon

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/daemon/control"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/version"
)

// Program is what tells the two daemons apart.
type Program struct {
	Name    string
	Schemes registry.Registry
	// Runs names the config key that the program runs: "ports" or "hosts".
	Runs string
	// Count is how many of those a config has, and Build makes the core of one.
	Count func(*config.Daemon) int
	Build func(shared *node.Shared, daemon *config.Daemon, index int, dial node.Dial) node.Core
}

const usage = `Usage: %[1]s [--metrics ADDRESS] [--check] CONFIG

%[1]s runs the %[2]s of a config file until it is stopped. fairnet starts it
by itself; "fairnet run SCENARIO --out DIR" leaves configs in DIR/daemons.

  --config FILE      the same as CONFIG
  --metrics ADDRESS  serve /metrics there, such as 127.0.0.1:9101
  --check            check the config, and exit
  --version          print the version, and exit
`

// Main runs the program, and returns its exit status.
func (p Program) Main(arguments []string) int {
	flags := flag.NewFlagSet(p.Name, flag.ContinueOnError)
	flags.Usage = func() { fmt.Fprintf(flags.Output(), usage, p.Name, p.Runs) }
	path, metrics := flags.String("config", "", ""), flags.String("metrics", "", "")
	check, showVersion, inLab := flags.Bool("check", false, ""), flags.Bool("version", false, ""), flags.Bool(control.LabFlag, false, "")
	err := flags.Parse(arguments)
	if err == nil && *path == "" && flags.NArg() > 0 && !*inLab {
		*path = flags.Arg(0)
		err = flags.Parse(flags.Args()[1:])
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	case *showVersion:
		fmt.Println(p.Name, version.String())
		return 0
	case *inLab:
		return p.exit(1, p.serveLab())
	case *path == "" || flags.NArg() > 0:
		flags.Usage()
		return 2
	}
	daemon, err := config.Load(p.Schemes, *path)
	if err == nil && (p.Count(daemon) == 0 || p.Count(daemon) != len(daemon.Ports)+len(daemon.Hosts)) {
		err = fmt.Errorf("%s: %s runs %s, and nothing else; ports are for switchd, and hosts for endhost", *path, p.Name, p.Runs)
	}
	if err != nil || *check {
		return p.exit(2, err)
	}
	if *metrics != "" {
		daemon.Metrics = *metrics
	}
	return p.exit(1, p.serveAlone(daemon))
}

func (p Program) exit(status int, err error) int {
	if err == nil {
		return 0
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", p.Name, err)
	return status
}
