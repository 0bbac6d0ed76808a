package doctor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fairnet/internal/run/kubernetes"
	"fairnet/internal/view/phrase"
)

// node is the part of one that we read.
type node struct {
	Metadata struct{ Name string }
	Spec     struct {
		Unschedulable bool
		Taints        []taint
	}
	Status struct {
		Allocatable struct{ CPU quantity }
		NodeInfo    struct{ OperatingSystem, Architecture string }
		Conditions  []condition
	}
}

type (
	taint     struct{ Effect string }
	condition struct{ Type, Status string }
)

// takesPods reports whether one of a run's could be placed here. They tolerate no taint.
func (n node) takesPods() bool {
	return n.Status.NodeInfo.OperatingSystem == "linux" && !n.Spec.Unschedulable && slices.Contains(n.Status.Conditions, condition{"Ready", "True"}) &&
		!slices.ContainsFunc(n.Spec.Taints, func(t taint) bool { return t.Effect != "PreferNoSchedule" })
}

// tenant is a pod that has been promised some of a node's CPU.
type tenant struct {
	Spec struct {
		NodeName   string
		Containers []struct {
			Resources struct{ Requests struct{ CPU quantity } }
		}
	}
}

// quantity is a number of cores, which the API writes as "2" or "1500m".
type quantity float64

func (q *quantity) UnmarshalText(text []byte) error {
	number, err := strconv.ParseFloat(strings.NewReplacer("n", "e-9", "u", "e-6", "m", "e-3", "k", "e3").Replace(string(text)), 64)
	*q = quantity(number)
	return err
}

// examineNodes needs rights beyond the namespace. A run does not, so their lack is no fault.
func (c Cluster) examineNodes(ctx context.Context) Finding {
	listed, err := ask[struct{ Items []node }](ctx, c.Kubectl, "get", "nodes")
	if errors.Is(err, kubernetes.ErrMissingRight) {
		return Finding{Name: nodes, OK: true, Found: "not checked: you may not list them, which a run does not need"}
	} else if err != nil {
		return Finding{Name: nodes, Found: "not checked: " + err.Error(), Remedy: "try `kubectl get nodes`; a run does not need it"}
	}
	tenants, err := ask[struct{ Items []tenant }](ctx, c.Kubectl, "get", "pods", "--all-namespaces", "--field-selector=status.phase!=Succeeded,status.phase!=Failed")
	return judgeNodes(listed.Items, tenants.Items, err == nil, c.Machines)
}

func judgeNodes(all []node, tenants []tenant, knowsTenants bool, machines int) Finding {
	promised := map[string]quantity{}
	for _, pod := range tenants {
		for _, container := range pod.Spec.Containers {
			promised[pod.Spec.NodeName] += container.Resources.Requests.CPU
		}
	}
	var free []float64
	var architectures []string
	for _, n := range all {
		if n.takesPods() {
			free = append(free, float64(max(n.Status.Allocatable.CPU-promised[n.Metadata.Name], 0)))
			architectures = append(architectures, n.Status.NodeInfo.Architecture)
		}
	}
	found := fmt.Sprintf("%d of %d can take pods", len(free), len(all))
	if len(free) == 0 {
		// It is not fatal, since a cluster may add nodes when pods wait for them.
		return Finding{Name: nodes, Found: found, Remedy: "add Linux nodes that are ready, and are neither cordoned nor tainted"}
	}
	slices.Sort(free)
	slices.Sort(architectures)
	architectures = slices.Compact(architectures)
	cores := slices.Compact([]string{phrase.Number(free[0]), phrase.Number(free[len(free)-1])})
	found += fmt.Sprintf(" (%s); free cores on each: %s", phrase.Harmless(strings.Join(architectures, ", ")), strings.Join(cores, " to "))
	if !knowsTenants {
		found += ", less what other pods have asked for"
	}
	const leastCores = 0.5
	switch {
	case len(free) < machines:
		return Finding{Name: nodes, Found: found, Remedy: fmt.Sprintf("use --machines %d or fewer, since pods on one node share its processors", len(free))}
	case free[len(free)-machines] < leastCores:
		return Finding{Name: nodes, Found: found, Remedy: fmt.Sprintf("free at least %g cores on each of %s, or use --slowdown", leastCores, phrase.Count(machines, "node"))}
	case len(architectures) > 1:
		return Finding{Name: nodes, Found: found, Remedy: "join the images of these processors under one name, since a pod may go to either kind of node"}
	}
	return Finding{Name: nodes, OK: true, Found: found}
}
