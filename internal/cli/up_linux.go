package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"fairnet/internal/run/lab"
	"fairnet/internal/run/supervisor"
	"fairnet/internal/schemes/registry"
)

func upCommand(schemes registry.Registry) *cobra.Command {
	var flags runFlags
	var name string
	command := &cobra.Command{
		Use:   "up SCENARIO",
		Short: "Start a lab that stays up, to be changed while it runs",
		Long: "Start a lab that stays up until `fairnet down`, and return once it is ready.\n\n" +
			"The scenario's duration is ignored, and it may have no flows. --out and --check take effect\nwhen the lab ends.",
		Example: "  fairnet up charny-4 --name demo --net netns\n  fairnet wait demo\n  fairnet down demo",
		Args:    takes(1, 1),
		RunE: func(command *cobra.Command, arguments []string) error {
			if supervisor.Detached() {
				return supervise(arguments[0], name, flags)
			}
			switch _, err := flags.options(); {
			case err != nil:
				return err
			case flags.net == virtualNet:
				return badInput(errors.New("--net: a lab that stays up runs in real time; use loopback, netns or kubernetes"))
			case flags.autoSlowdown():
				return badInput(errors.New("--slowdown: a lab cannot start again slower; give a number, which `fairnet run --slowdown auto` finds"))
			case name == "" && command.Flags().Changed("name"):
				return badInput(errors.New("--name: the name is empty"))
			}
			status, err := supervisor.Detach(flags.needsUserNamespace())
			if err != nil || status == 0 {
				return err
			}
			return exitError{status: status}
		},
	}
	command.Flags().StringVar(&name, "name", "", "call the lab `LAB` (default: the scenario's name)")
	flags.register(command, schemes)
	command.Flags().Lookup("json").Usage = "print the lab's status as JSON"
	return command
}

// supervise is `up` again, in the detached process. It returns when the lab has ended.
func supervise(scenario, name string, flags runFlags) error {
	held, ctx := supervisor.Begin()
	defer held.Close()
	flags.forLab = true
	p, err := flags.load(scenario)
	if err != nil {
		return err
	}
	files, err := p.Scenario.Files()
	if err != nil {
		return err
	}
	name = cmp.Or(name, p.Scenario.Name)
	replaced, err := held.Claim(name)
	if err != nil {
		return err
	} else if replaced != nil {
		fmt.Fprintf(os.Stderr, "warning: an earlier lab %q had died: %s\n", name, replaced.Error)
	}
	var live page
	defer live.close()
	prepared, err := request{plan: p, flags: flags, endless: true, notes: os.Stderr, page: &live}.prepare()
	if err != nil {
		return err
	}
	defer prepared.Close()
	running, err := prepared.Start(ctx)
	if err != nil {
		return err
	}
	started := running.(*lab.Lab)
	if err := started.CheckIP(); err != nil && lab.Net(flags.net) == lab.Namespaces {
		fmt.Fprintf(os.Stderr, "warning: hosts cannot reach each other by IP, so ping and iperf3 will not cross the links: %v\n", err)
	}
	return held.Serve(started, supervisor.Options{
		Net: lab.Net(flags.net), URL: live.url, Check: flags.check, Folder: prepared.Folder, Files: files,
		Ready: func(status *supervisor.Status) {
			fmt.Fprintf(os.Stderr, "Lab %q is up.\n", name)
			if flags.json {
				_ = writeJSON(os.Stdout, status) // The lab is no worse for a closed pipe.
			}
		},
	})
}
