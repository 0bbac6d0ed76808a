package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"

	"github.com/spf13/cobra"

	"fairnet/internal/run/doctor"
	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/version"
)

func doctorCommand(schemes registry.Registry) *cobra.Command {
	var asJSON bool
	var net string
	var flags clusterFlags
	command := &cobra.Command{
		Use:   "doctor",
		Short: "Show what this machine or a cluster allows, and what to do about the rest",
		Args:  takes(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			cluster, err := clusterToExamine(net, &flags, schemes)
			if err != nil {
				return err
			}
			var findings []doctor.Finding
			tell := func(finding doctor.Finding) {
				if findings = append(findings, finding); !asJSON {
					printFinding(finding)
				}
			}
			if cluster != nil {
				ctx, release := interruptible(command.Context(), new(atomic.Bool))
				defer release()
				if cluster.Examine(ctx, tell); ctx.Err() != nil {
					return errors.New("interrupted")
				}
			} else {
				if userns.Needed() {
					// If there is no user namespace to be had, the findings say why.
					if status, err := userns.Reexec(); err == nil {
						return exitError{status: status}
					}
				}
				for _, finding := range doctor.Examine() {
					tell(finding)
				}
			}
			if asJSON {
				err = writeJSON(os.Stdout, findings)
			}
			if err == nil && findings[len(findings)-1].Fatal {
				return exitError{status: exitFailed}
			}
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&net, "net", nets[0], "examine a cluster if the `net` is kubernetes, and otherwise this machine")
	complete(command, "net", nets)
	flags.register(command)
	command.Flags().Lookup("machines").Usage = "with --net kubernetes, make the trial run in `N` pods (default: " + trialMachines + ")"
	return command
}

const trialMachines = "3"

// clusterToExamine is nil if the flags ask about this machine.
func clusterToExamine(net string, flags *clusterFlags, schemes registry.Registry) (*doctor.Cluster, error) {
	var faults flagFaults
	faults.add("net", oneOf(net, nets))
	if lab.Net(net) != lab.Kubernetes {
		flags.apply(&lab.Options{}, faults.add)
		return nil, faults.err()
	}
	flags.machines = cmp.Or(flags.machines, trialMachines)
	cluster := &doctor.Cluster{Machines: flags.count(faults.add), Cluster: flags.cluster(faults.add), Schemes: schemes}
	return cluster, faults.err()
}

func printFinding(finding doctor.Finding) {
	grade := "limited"
	if finding.OK {
		grade = "ok"
	} else if finding.Fatal {
		grade = "failed"
	}
	fmt.Printf("%-8s %-16s %s\n", grade, finding.Name, finding.Found)
	if finding.Remedy != "" {
		fmt.Printf("%25s %s\n", "remedy:", finding.Remedy)
	}
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Name this build",
		Args:  takes(0, 0),
		Run: func(*cobra.Command, []string) {
			fmt.Printf("fairnet %s (%s, %s/%s)\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
