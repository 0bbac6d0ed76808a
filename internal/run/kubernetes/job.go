package kubernetes

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"strings"
	"sync/atomic"
	"time"
)

// The Job's deadline is a lease: fairnet keeps it this far ahead. However fairnet or its computer ends,
// the cluster removes the run by itself within that time.
const (
	lease      = 40 * time.Second
	renewEvery = 12 * time.Second
	retryAfter = 2 * time.Second
)

// job owns all that a run has in the cluster.
type job struct {
	kubectl   Kubectl
	name, uid string
	began     time.Time
	// lapse is why the last renewal failed, or nil if it did not.
	lapse atomic.Pointer[error]
}

func newJob(kubectl Kubectl) *job {
	const letters = 10 // 50 bits, so that the name is this run's alone
	return &job{kubectl: kubectl, name: "fairnet-" + strings.ToLower(rand.Text()[:letters])}
}

// create also fixes the context and the namespace, since the user may switch to others while a lab is up.
func (j *job) create(ctx context.Context, image string) error {
	if j.kubectl.Context == "" {
		current, _ := j.kubectl.Run(ctx, nil, "config", "current-context") // Inside a cluster there is none.
		j.kubectl.Context = strings.TrimSpace(string(current))
	}
	j.began = time.Now()
	output, err := j.kubectl.create(ctx, jobManifest(j.name, image))
	if err != nil {
		return err
	}
	var created struct {
		Metadata struct{ Namespace, UID string }
	}
	if err := json.Unmarshal(output, &created); err != nil {
		return fmt.Errorf("read what kubectl created: %w", err)
	}
	j.kubectl.Namespace, j.uid = created.Metadata.Namespace, created.Metadata.UID
	return nil
}

func (k Kubectl) create(ctx context.Context, manifest []byte) ([]byte, error) {
	// The server checks it anyway, and kubectl would first fetch the schema of the whole API.
	return k.Run(ctx, manifest, "create", "--filename=-", "--validate=false", "--output=json")
}

// checkRights tries now what will be needed later.
func (j *job) checkRights(ctx context.Context) error {
	if err := j.renew(ctx); err != nil {
		return err
	}
	return j.delete(ctx, "--dry-run=server")
}

func (j *job) renew(ctx context.Context) error {
	patch := marshal(object{"spec": object{"activeDeadlineSeconds": int((time.Since(j.began) + lease).Seconds())}})
	_, err := j.kubectl.Run(ctx, nil, "patch", "jobs.batch", j.name, "--type=merge", "--patch="+string(patch))
	return err
}

// keep renews the lease until ctx ends.
func (j *job) keep(ctx context.Context) {
	for wait := renewEvery; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if err := j.renew(ctx); err != nil {
			wait = retryAfter
			j.lapse.CompareAndSwap(nil, &err)
		} else {
			wait = renewEvery
			j.lapse.Store(nil)
		}
	}
}

// delete leaves the pods to the cluster's garbage collector.
func (j *job) delete(ctx context.Context, flags ...string) error {
	_, err := j.kubectl.Run(ctx, nil, append([]string{"delete", "jobs.batch", j.name, "--wait=false", "--ignore-not-found"}, flags...)...)
	return err
}
