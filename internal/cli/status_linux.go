package cli

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"fairnet/internal/run/lab"
	"fairnet/internal/run/supervisor"
	"fairnet/internal/view/phrase"
	"fairnet/internal/view/table"
)

func statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "status [LAB]",
		Short: "Show a lab's processes, addresses and rates, or list the labs",
		Long: "Show a lab's processes, addresses and rates, or list your labs.\n\n" +
			"A lab that has died is shown once, with what it measured, and is then cleared away.",
		Args: takes(0, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			if len(arguments) == 0 {
				return listLabs(asJSON)
			}
			status, err := supervisor.Client(arguments[0]).Status()
			if err != nil {
				return err
			}
			if asJSON {
				err = writeJSON(os.Stdout, status)
			} else {
				printed := status.Printed
				if status.Summary != nil {
					printed = status.Summary.Printed
				}
				writePrinted(printed[max(len(printed)-latestPrinted, 0):])
				err = printLab(status)
			}
			if status.State == supervisor.Dead {
				err = errors.Join(err, errors.New(obituary(status)))
			}
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

// latestPrinted is how many of its scheme's lines a lab's status shows. Its JSON has them all.
const latestPrinted = 20

func obituary(status *supervisor.Status) string {
	return fmt.Sprintf("lab %q had died, and is now cleared away: %s", status.Name, status.Error)
}

func listLabs(asJSON bool) error {
	names, faults := supervisor.Names()
	labs := []*supervisor.Status{}
	for _, name := range names {
		status, err := supervisor.Client(name).Status()
		if known, ok := errors.AsType[*supervisor.Error](err); ok && known.Status == exitBadInput {
			continue // It has just gone down.
		} else if err != nil {
			faults = errors.Join(faults, err)
			continue
		}
		labs = append(labs, status)
	}
	switch {
	case asJSON:
		faults = errors.Join(faults, writeJSON(os.Stdout, labs))
	case len(labs) > 0:
		fmt.Print(labsGrid(labs))
	case faults == nil:
		fmt.Println("No labs are up.")
	}
	for _, status := range labs {
		if status.State != supervisor.Dead {
			continue
		}
		if !asJSON && status.Summary != nil {
			fmt.Println()
			faults = errors.Join(faults, printLab(status))
		}
		fmt.Fprintln(os.Stderr, "warning:", obituary(status))
	}
	return faults
}

func labsGrid(labs []*supervisor.Status) *table.Grid {
	grid := table.NewGrid("lab", "state", "scenario", "algorithm", "net", ">time", "converged", "fair")
	for _, status := range labs {
		if status.Snapshot == nil {
			grid.Add(status.Name, string(status.State), "-", "-", "-", "-", "-", "-")
			continue
		}
		grid.Add(status.Name, string(status.State), status.Scenario, status.Algorithm, status.Net,
			fmt.Sprintf("%.0fs", status.Time), yesOrNo(status.Converged), yesOrNo(status.Fair))
	}
	return grid
}

func yesOrNo(verdict *bool) string {
	switch {
	case verdict == nil:
		return "-"
	case *verdict:
		return "yes"
	}
	return "no"
}

func printLab(status *supervisor.Status) error {
	switch {
	case status.Summary != nil:
		return table.Summary(os.Stdout, status.Summary)
	case status.Snapshot == nil:
		fmt.Printf("Lab %q is %s.\n", status.Name, status.State)
		return nil
	}
	fmt.Printf("Lab %q is up on %s; its supervisor is process %d.\n", status.Name, status.Net, status.PID)
	if status.URL != "" {
		fmt.Println("Live page:", status.URL)
	}
	fmt.Printf("\n%s\n", processesText(status))
	return table.Snapshot(os.Stdout, status.Snapshot)
}

// processesText has a row for each socket, and then one for each end of a tunnel.
func processesText(status *supervisor.Status) string {
	const mostRows = 40
	last := "metrics"
	if status.Net == string(lab.Kubernetes) {
		last = "machine"
	}
	grid, rows := table.NewGrid("process", ">pid", "port or host", "address", last), 0
	for _, process := range status.Processes {
		kind, pid, where := process.Kind, "killed", process.Metrics
		if process.Machine != "" {
			where = fmt.Sprintf("%s: pod %s on %s", process.Machine, process.Pod, process.Node)
		}
		if process.PID != 0 {
			pid = strconv.Itoa(process.PID)
		}
		for _, node := range process.Nodes {
			if rows++; rows <= mostRows {
				grid.Add(kind, pid, node.Name, node.Address, where)
			}
			kind, pid, where = "", "", ""
		}
	}
	text := grid.String()
	if rows > mostRows {
		text += fmt.Sprintf("  and %s more, which --json lists\n", phrase.Grouped(int64(rows-mostRows)))
	}
	ends, tunnels := table.NewGrid("tunnel end", "address"), false
	for _, name := range status.Names {
		if strings.HasSuffix(name.Name, ".source") || strings.HasSuffix(name.Name, ".sink") {
			ends.Add(name.Name, name.Address.String())
			tunnels = true
		}
	}
	if tunnels {
		text += "\n" + ends.String()
	}
	return text
}
