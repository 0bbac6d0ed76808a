package doctor

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/run/kubernetes"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
)

// The names of a cluster's checks.
const (
	client    = "kubectl"
	reach     = "cluster"
	rights    = "rights"
	nodes     = "nodes"
	pods      = "pods"
	podUDP    = "UDP"
	mtu       = "MTU"
	realDelay = "real delay"
	clocks    = "clocks"
	trialRun  = "trial run"
)

// Cluster is one to examine. Without an Image there is no trial run.
type Cluster struct {
	kubernetes.Cluster
	// Machines is the number of pods in the trial run.
	Machines int
	Schemes  registry.Registry
}

// Examine tells each finding as it is made, and stops after a fatal one. Its trial run removes its own pods.
func (c Cluster) Examine(ctx context.Context, tell func(Finding)) {
	for _, check := range []func(context.Context) Finding{c.examineClient, c.examineReach, c.examineRights, c.examineNodes} {
		finding := check(ctx)
		if ctx.Err() != nil {
			return
		}
		if tell(finding); finding.Fatal {
			return
		}
	}
	for _, finding := range c.tryRun(ctx) {
		if ctx.Err() == nil {
			tell(finding)
		}
	}
}

// failure makes a finding of an error, in which the remedy follows the first semicolon.
func failure(name string, err error) Finding {
	found, remedy, _ := strings.Cut(strings.ReplaceAll(err.Error(), "\n", " "), "; ")
	return Finding{Name: name, Fatal: true, Found: phrase.Harmless(found), Remedy: phrase.Harmless(remedy)}
}

// ask reads kubectl's answer as JSON.
func ask[Answer any](ctx context.Context, kubectl kubernetes.Kubectl, arguments ...string) (answer Answer, err error) {
	output, err := kubectl.Run(ctx, nil, append(arguments, "--output=json")...)
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal(output, &answer); err != nil {
		return answer, fmt.Errorf("read the answer to kubectl %s: %w", arguments[0], err)
	}
	return answer, nil
}

type versions struct{ ClientVersion, ServerVersion struct{ GitVersion string } }

func (c Cluster) examineClient(ctx context.Context) Finding {
	found, err := ask[versions](ctx, c.Kubectl, "version", "--client")
	if err != nil {
		return failure(client, err)
	}
	return Finding{Name: client, OK: true, Found: phrase.Harmless(found.ClientVersion.GitVersion)}
}

func (c Cluster) examineReach(ctx context.Context) Finding {
	found, err := ask[versions](ctx, c.Kubectl, "version")
	if err != nil {
		return failure(reach, err)
	}
	return Finding{Name: reach, OK: true, Found: "it answers, and runs Kubernetes " + phrase.Harmless(found.ServerVersion.GitVersion)}
}

func (c Cluster) examineRights(ctx context.Context) Finding {
	var asking errgroup.Group
	var refusals []*string
	for _, right := range kubernetes.Rights {
		for _, verb := range right.Verbs {
			refused := new(string)
			refusals = append(refusals, refused)
			asking.Go(func() error {
				allowed, err := c.may(ctx, verb, right)
				if !allowed {
					*refused = verb + " " + right.Resource
				}
				return err
			})
		}
	}
	if err := asking.Wait(); err != nil {
		return failure(rights, err)
	}
	var missing []string
	for _, refused := range refusals {
		if *refused != "" {
			missing = append(missing, *refused)
		}
	}
	where := "kubectl's namespace"
	if c.Namespace != "" {
		where = "namespace " + c.Namespace
	}
	if len(missing) == 0 {
		return Finding{Name: rights, OK: true, Found: "you have all that a run needs in " + where}
	}
	return Finding{
		Name: rights, Fatal: true, Found: fmt.Sprintf("in %s you may not %s", where, strings.Join(missing, ", ")),
		Remedy: "have the cluster's administrator grant you deploy/kubernetes/role.yaml there, or name another --namespace",
	}
}

func (c Cluster) may(ctx context.Context, verb string, right kubernetes.Right) (bool, error) {
	resource, part, _ := strings.Cut(right.Resource, "/")
	output, err := c.Run(ctx, nil, "auth", "can-i", verb, strings.TrimSuffix(resource+"."+right.Group, "."), "--subresource="+part)
	if strings.HasPrefix(string(output), "no") { // kubectl then also fails.
		return false, nil
	}
	return err == nil, err
}
