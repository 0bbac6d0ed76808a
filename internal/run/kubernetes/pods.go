package kubernetes

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"fairnet/internal/run/machine"
	"fairnet/internal/view/phrase"
)

const (
	// placeWithin lets the pods of an earlier run make room.
	placeWithin = 20 * time.Second
	// startWithin covers pulling the image.
	startWithin = 3 * time.Minute
)

// pod is the part of one that we read.
type pod struct {
	Metadata struct{ Name, DeletionTimestamp string }
	Spec     struct{ NodeName string }
	Status   struct {
		cause
		Phase, PodIP string
		Conditions   []struct {
			cause
			Type, Status string
		}
		ContainerStatuses []struct {
			Name  string
			State struct {
				Waiting    *cause
				Terminated *struct {
					cause
					ExitCode int
				}
			}
		}
	}
}

// cause is how Kubernetes says why.
type cause struct{ Reason, Message string }

func (c cause) String() string {
	return phrase.Harmless(strings.TrimSuffix(c.Reason+": "+strings.Join(strings.Fields(c.Message), " "), ": "))
}

// pods lists the run's, by name.
func (j *job) pods(ctx context.Context) (map[string]*pod, error) {
	output, err := j.kubectl.Run(ctx, nil, "get", "pods", "--selector="+runLabel+"="+j.name, "--output=json")
	if err != nil {
		return nil, err
	}
	var list struct{ Items []*pod }
	if err := json.Unmarshal(output, &list); err != nil {
		return nil, fmt.Errorf("read kubectl's list of pods: %w", err)
	}
	pods := map[string]*pod{}
	for _, p := range list.Items {
		pods[p.Metadata.Name] = p
	}
	return pods, nil
}

// awaitPods returns the pods in order once they all run, or the first reason why one never will.
func (j *job) awaitPods(ctx context.Context, image string, needs []machine.Need) ([]*pod, error) {
	for began := time.Now(); ; {
		listed, err := j.pods(ctx)
		if err != nil {
			return nil, err
		}
		var running []*pod
		for i, need := range needs {
			p := listed[podName(j.name, i)]
			if err := p.obstacle(image, need, time.Since(began)); err != nil {
				return nil, fmt.Errorf("pod %s %w", podName(j.name, i), err)
			} else if p.runs() {
				running = append(running, p)
			}
		}
		if len(running) == len(needs) {
			return running, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(300*time.Millisecond+time.Since(began)/10, 2*time.Second)):
		}
	}
}

func (p *pod) runs() bool {
	return p.Status.Phase == "Running" && p.Status.PodIP != "" && p.waiting() == nil
}

func (p *pod) waiting() *cause {
	for _, container := range p.Status.ContainerStatuses {
		if container.Name == containerName {
			return container.State.Waiting
		}
	}
	return nil
}

// condition gives the cause if the pod has a condition with that status, and otherwise nil.
func (p *pod) condition(kind, status string) *cause {
	for _, condition := range p.Status.Conditions {
		if condition.Type == kind && condition.Status == status {
			return &condition.cause
		}
	}
	return nil
}

// killedStatus is that of a container that got SIGKILL, as for want of memory.
const killedStatus = 137

// fate says how a pod, which may be nil, has ended, or is empty.
func (p *pod) fate(image string) string {
	if p == nil {
		return "was deleted"
	}
	if why := p.condition("DisruptionTarget", "True"); why != nil {
		return fmt.Sprintf("was evicted (%v)", why)
	} else if p.Metadata.DeletionTimestamp != "" {
		return "was deleted"
	} else if p.Status.Phase == "Failed" && p.Status.Reason != "" {
		return fmt.Sprintf("has failed (%v)", p.Status.cause)
	}
	for _, container := range p.Status.ContainerStatuses {
		if end := container.State.Terminated; end != nil && container.Name == containerName {
			fate := fmt.Sprintf("has ended with status %d (%v)", end.ExitCode, end.cause)
			if end.ExitCode == killedStatus {
				return fate
			}
			// Our first process ends only on a signal.
			return fmt.Sprintf("%s; the image %s must hold this version of fairnet as %s, built for the processor of node %s", fate, image, entrypoint, p.Spec.NodeName)
		}
	}
	return ""
}

var pullFailures = []string{"ErrImagePull", "ImagePullBackOff", "InvalidImageName", "ErrImageNeverPull", "ImageInspectError", "RegistryUnavailable"}

// obstacle says why a pod that has been waited for so long is not worth more waiting. It follows the pod's name.
func (p *pod) obstacle(image string, need machine.Need, waited time.Duration) error {
	if fate := p.fate(image); fate != "" {
		return errors.New(fate)
	}
	waiting, unplaced := cmp.Or(p.waiting(), &cause{Reason: p.Status.Phase}), p.condition("PodScheduled", "False")
	switch {
	case p.runs():
	case slices.Contains(pullFailures, waiting.Reason):
		return fmt.Errorf("cannot pull the image %s on node %s; push it to a registry that the nodes can read, or load it into each node (%v)", image, p.Spec.NodeName, waiting)
	case strings.HasPrefix(waiting.Reason, "CreateContainer"):
		return fmt.Errorf("cannot start on node %s (%v)", p.Spec.NodeName, waiting)
	case p.Spec.NodeName == "" && waited >= placeWithin:
		return fmt.Errorf("found no node in %v; it asks for %g cores and %s of memory, which more --machines, a --slowdown or a lower --machine-cpu would reduce (%v)",
			placeWithin, need.Cores, mebibytes(need), cmp.Or(unplaced, &cause{Reason: "no scheduler has looked at it"}))
	case waited >= startWithin:
		return fmt.Errorf("did not start on node %s in %v (%v); `kubectl get events` may say more", p.Spec.NodeName, startWithin, waiting)
	}
	return nil
}
