package cli

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/cut"
	"fairnet/internal/scenario/draft"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
	"fairnet/internal/view/table"
	"fairnet/topology"
)

// validation is the JSON of a valid scenario.
type validation struct {
	Switches  int              `json:"switches"`
	Links     int              `json:"links"`
	Epochs    int              `json:"epochs"`
	Algorithm string           `json:"algorithm"`
	Warnings  []string         `json:"warnings"`
	Cut       *cut.Description `json:"cut,omitempty"`
}

func validateCommand(schemes registry.Registry) *cobra.Command {
	var flags scenarioFlags
	var machines int
	var asJSON bool
	command := &cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Check a scenario, and report all of its mistakes",
		Args:  takes(1, 1),
		RunE: func(command *cobra.Command, arguments []string) error {
			p, err := flags.load(arguments[0])
			if err != nil {
				return err
			}
			scenario := p.Scenario
			spareTheCollector(len(scenario.Ports) + len(scenario.Flows))
			forecast := p.Forecast()
			found := validation{
				Switches: len(scenario.Switches), Links: len(scenario.Ports) / 2, Epochs: forecast.Epochs,
				Algorithm: p.Scheme.Name, Warnings: append([]string{}, forecast.Warnings...),
			}
			if command.Flags().Changed("machines") {
				if err := (run.Options{Options: lab.Options{Net: lab.Kubernetes}}).Check(p); err != nil {
					return badInput(err)
				}
				parts, err := cut.New(p, machines)
				if err != nil {
					return badInput(err)
				}
				found.Cut, found.Warnings = parts.Describe(), append(found.Warnings, parts.Warnings(1)...)
			}
			warn(os.Stderr, found.Warnings)
			if asJSON {
				return writeJSON(os.Stdout, found)
			}
			return found.print(arguments[0], scenario)
		},
	}
	flags.register(command, schemes)
	command.Flags().IntVar(&machines, "machines", 0, "show how --net kubernetes would cut the network between `N` machines")
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func (v validation) print(name string, scenario *topology.Scenario) error {
	traces, _ := scenario.Traces()
	for _, line := range traces {
		fmt.Println(phrase.Harmless(line))
	}
	_, err := fmt.Printf("%s is valid: %s, %s, %s, %s, under %s\n", phrase.Harmless(name),
		draft.Count(v.Switches, "switch"), draft.Count(v.Links, "link"),
		countedFlows(scenario), draft.Count(v.Epochs, "epoch"), v.Algorithm)
	if err == nil && v.Cut != nil {
		_, err = fmt.Print("\n", table.Cut(v.Cut))
	}
	return err
}

// spareTheCollector lets a small heap grow further between collections. Epochs are made and dropped at once,
// so the collector would otherwise run after every few, and take a fifth of the time.
func spareTheCollector(portsAndFlows int) {
	if portsAndFlows <= 20_000 && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(500)
	}
}

// countedFlows counts a workload once, however many pairs of ends it has.
func countedFlows(scenario *topology.Scenario) string {
	flows, workloads := 0, map[string]bool{}
	for i := range scenario.Flows {
		if transfers := scenario.Flows[i].Settings.Transfers; transfers != nil && transfers.Arrivals > 0 {
			workloads[transfers.Name] = true
		} else {
			flows++
		}
	}
	if len(workloads) == 0 {
		return draft.Count(flows, "flow")
	}
	return draft.Count(flows, "flow") + ", " + draft.Count(len(workloads), "workload")
}
