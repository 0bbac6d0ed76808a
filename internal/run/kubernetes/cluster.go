package kubernetes

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
	"fairnet/internal/view/phrase"
)

// Cluster is where a lab's pods go.
type Cluster struct {
	Kubectl
	Image string
	// Cores, if it is not 0, is what each pod asks for in place of its need.
	Cores float64
}

// Start makes a pod for each need, and starts an agent in each. Remove deletes all that it made, and
// nothing else; if Start fails, it has done so itself. Tell and warn take lines for the user.
func (c Cluster) Start(ctx context.Context, needs []machine.Need, tell, warn func(string)) (links []agent.Link, remove func(), err error) {
	j := newJob(c.Kubectl)
	keeping, stopKeeping := context.WithCancel(context.Background())
	remove = func() {
		stopKeeping()
		var closing errgroup.Group
		for _, link := range links {
			closing.Go(link.Stream.Close)
		}
		const patience = 5 * time.Second
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		if err := j.delete(ctx); err != nil && j.uid != "" {
			warn(fmt.Sprintf("the Job %s was not deleted, and will remove itself and its pods within %v: %v", j.name, lease, err))
		}
		_ = closing.Wait() // Whoever lost a stream has asked why.
	}
	if err := j.create(ctx, c.Image); err != nil {
		if stopKeeping(); ctx.Err() != nil { // The cluster may have got the request.
			remove()
		}
		return nil, nil, err
	}
	go j.keep(keeping)
	tell(fmt.Sprintf("Starting %s of the Job %s in namespace %s.", phrase.Count(len(needs), "pod"), j.name, j.kubectl.Namespace))
	pods, err := c.startPods(ctx, j, needs)
	for i := 0; i < len(pods) && err == nil; i++ {
		var link agent.Link
		if link, err = j.link(pods[i], c.Image); err == nil {
			links = append(links, link)
		}
	}
	if err != nil {
		remove()
		return nil, nil, err
	}
	return links, remove, nil
}

func (c Cluster) startPods(ctx context.Context, j *job, needs []machine.Need) ([]*pod, error) {
	asked := make([]machine.Need, len(needs))
	for i, need := range needs {
		if asked[i] = need; c.Cores > 0 {
			asked[i].Cores = c.Cores
		}
	}
	const perPod = 250 * time.Millisecond // kubectl sends them one by one
	creating, cancel := context.WithTimeout(ctx, answerWithin+time.Duration(len(needs))*perPod)
	defer cancel()
	if _, err := j.kubectl.create(creating, podsManifest(j, c.Image, asked)); err != nil {
		return nil, err
	}
	if err := j.checkRights(ctx); err != nil {
		return nil, err
	}
	return j.awaitPods(ctx, c.Image, asked)
}
