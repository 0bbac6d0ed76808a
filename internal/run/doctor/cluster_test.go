package doctor

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/scenario/cut"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
)

func TestTheTrialJoinsEveryPairOfAFewMachines(t *testing.T) {
	for _, machines := range []int{1, 2, 3, 4, 8, 9, 10, 100} {
		p, err := plan.Parse(registry.Registry{}, "trial", []byte(trialScenario(machines)), topology.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		c, err := cut.New(p, machines)
		if err != nil {
			t.Fatal(err)
		}
		for i, part := range c.Parts {
			if len(part.Neighbours) != min(machines-1, 8) {
				t.Errorf("of %d machines, %d meets %v", machines, i, part.Neighbours)
			}
		}
		if warnings := append(p.Forecast().Warnings, c.Warnings(1)...); len(warnings) > 0 {
			t.Errorf("with %d machines: %q", machines, warnings)
		}
	}
}

func TestNodesAndTheirFreeCores(t *testing.T) {
	describe := func(name, cores, architecture, ready, spec string) string {
		return fmt.Sprintf(`{"metadata": {"name": %q}, "spec": {%s}, "status": {"allocatable": {"cpu": %q},
			"nodeInfo": {"operatingSystem": "linux", "architecture": %q}, "conditions": [{"type": "Ready", "status": %q}]}}`, name, spec, cores, architecture, ready)
	}
	var all []node
	var tenants []tenant
	for text, into := range map[string]any{
		"[" + strings.Join([]string{
			describe("cordoned", "64", "amd64", "True", `"unschedulable": true`),
			describe("tainted", "64", "amd64", "True", `"taints": [{"effect": "NoSchedule"}]`),
			describe("down", "64", "amd64", "Unknown", ""),
			describe("a", "4", "amd64", "True", `"taints": [{"effect": "PreferNoSchedule"}]`),
			describe("b", "1900m", "amd64", "True", ""),
			describe("c", "8", "arm64", "True", ""),
		}, ",") + "]": &all,
		`[{"spec": {"nodeName": "b", "containers": [{"resources": {"requests": {"cpu": "1"}}}, {"resources": {"requests": {"cpu": "650m"}}}, {}]}}]`: &tenants,
	} {
		if err := json.Unmarshal([]byte(text), into); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		got           Finding
		found, remedy string
	}{
		{judgeNodes(all[:5], tenants, true, 1), "2 of 5 can take pods (amd64); free cores on each: 0.25 to 4", ""},
		{judgeNodes(all[:5], tenants, true, 2), "2 of 5", "free at least 0.5 cores on each of 2 nodes"},
		{judgeNodes(all[:5], nil, false, 2), "1.9 to 4, less what other pods have asked for", ""},
		{judgeNodes(all[:5], nil, true, 3), "2 of 5", "--machines 2 or fewer"},
		{judgeNodes(all, nil, true, 3), "(amd64, arm64)", "under one name"},
		{judgeNodes(all[:3], nil, true, 1), "0 of 3", "add Linux nodes"},
	} {
		if !strings.Contains(c.got.Found, c.found) || !strings.Contains(c.got.Remedy, c.remedy) || c.got.OK != (c.remedy == "") {
			t.Errorf("got %+v, not %q and %q", c.got, c.found, c.remedy)
		}
	}
}

func TestEachFaultOfTheRealNetworkLimitsItsOwnCheck(t *testing.T) {
	for want, spoil := range map[string]func(*result.Machine){
		"":        func(*result.Machine) {},
		podUDP:    func(m *result.Machine) { m.Lost = 1 },
		mtu:       func(m *result.Machine) { m.MTU = 1235 },
		realDelay: func(m *result.Machine) { m.RealDelay = 0.002 },
		clocks:    func(m *result.Machine) { m.ClockError = 0.0003 },
	} {
		machines := slices.Repeat([]result.Machine{{MTU: 1236, Received: 100, RealDelay: 0.0002, ClockError: 0.0001}}, 3)
		spoil(&machines[1])
		limited := ""
		for _, finding := range judgeTrial(&result.Summary{Conditions: &result.Conditions{Machines: machines, Fidelity: result.Fidelity{OK: true}}}, "image", nil) {
			if !finding.OK {
				limited += finding.Name
			}
		}
		if limited != want {
			t.Errorf("%q is limited, not %q", limited, want)
		}
	}
}
