package kubernetes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"syscall"
	"time"

	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
)

// stream is the standard input and output of an agent, as `kubectl exec` relays them. A pod's own
// streams would do too, but the node copies those into its logs.
type stream struct {
	in, out *os.File
	// end closes the pipes, waits for kubectl, and returns how that failed, if it did so by itself.
	end func() error
}

func (s *stream) Read(data []byte) (int, error)  { return s.out.Read(data) }
func (s *stream) Write(data []byte) (int, error) { return s.in.Write(data) }
func (s *stream) Close() error                   { return s.end() }

// leaveWithin is how long kubectl has to end by itself, and to say why.
const leaveWithin = time.Second

// link starts an agent in a pod.
func (j *job) link(p *pod, image string) (agent.Link, error) {
	theirIn, in, err := os.Pipe()
	if err != nil {
		return agent.Link{}, err
	}
	defer theirIn.Close()
	out, theirOut, err := os.Pipe()
	if err != nil {
		return agent.Link{}, errors.Join(err, in.Close())
	}
	defer theirOut.Close()
	var complaint machine.Tail
	command := j.kubectl.command(context.Background(), "exec", p.Metadata.Name, "--stdin", "--container="+containerName,
		"--", entrypoint, AgentCommand, "--"+AddressFlag+"="+p.Status.PodIP)
	command.Stdin, command.Stdout, command.Stderr = theirIn, theirOut, &complaint
	ended, err := start(command)
	if err != nil {
		return agent.Link{}, errors.Join(err, in.Close(), out.Close())
	}
	s := &stream{in: in, out: out, end: sync.OnceValue(func() error {
		in.Close()
		out.Close()
		overdue := time.AfterFunc(leaveWithin, func() { _ = command.Process.Kill() })
		err := <-ended
		byItself := overdue.Stop() && err != nil && !strings.Contains(err.Error(), syscall.SIGPIPE.String())
		if byItself || err != nil && strings.TrimSpace(complaint.String()) != "" {
			return diagnose("exec", complaint.String(), err)
		}
		return nil
	})}
	inquire := func() string { return j.inquire(p, image, s.end()) }
	return agent.Link{Stream: s, Pod: p.Metadata.Name, Node: p.Spec.NodeName, Image: image, Inquire: inquire}, nil
}

// inquire asks the cluster what has become of a pod whose stream has failed.
func (j *job) inquire(p *pod, image string, kubectl error) string {
	if errors.Is(kubectl, ErrMissingRight) {
		return kubectl.Error()
	}
	pods, err := j.pods(context.Background())
	// The kubelet takes a moment to notice that a container has ended.
	for looks := 0; looks < 3 && err == nil && kubectl != nil && pods[p.Metadata.Name].fate(image) == ""; looks++ {
		time.Sleep(time.Second)
		pods, err = j.pods(context.Background())
	}
	if err != nil {
		return cmp.Or(kubectl, err).Error()
	}
	fate, lapse := pods[p.Metadata.Name].fate(image), j.lapse.Load()
	switch {
	case fate != "" && lapse != nil:
		return fmt.Sprintf("the pod %s, after fairnet had failed to renew the run's Job: %v", fate, *lapse)
	case fate != "":
		return "the pod " + fate
	case kubectl != nil:
		return kubectl.Error()
	}
	return fmt.Sprintf("the cluster still lists the pod, so node %s may be cut off, down or overloaded", p.Spec.NodeName)
}
