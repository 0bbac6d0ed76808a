// Package kubernetes gives a lab its machines as pods. It does everything through kubectl, so the user's
// own login and access rules apply, and this computer need not reach any pod.
package kubernetes

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"

	"fairnet/internal/run/machine"
	"fairnet/internal/view/phrase"
)

// Right is what a user must be allowed to do to one kind of resource, in the namespace.
type Right struct {
	Group, Resource string
	Verbs           []string
}

// Rights lists all that a run uses.
var Rights = []Right{
	{"batch", "jobs", []string{"create", "get", "patch", "delete"}},
	{"", "pods", []string{"create", "get", "list"}},
	{"", "pods/exec", []string{"create", "get"}},
}

// Kubectl runs that program. What is empty is left to the user's kubeconfig.
type Kubectl struct {
	Namespace, Context string
}

// answerWithin is how long the cluster may take over one request, unless the caller sets a deadline.
const answerWithin = 15 * time.Second

func (k Kubectl) command(ctx context.Context, arguments ...string) *exec.Cmd {
	var where []string
	if k.Context != "" {
		where = append(where, "--context="+k.Context)
	}
	if k.Namespace != "" {
		where = append(where, "--namespace="+k.Namespace)
	}
	command := exec.CommandContext(ctx, "kubectl", slices.Concat(where, arguments)...)
	command.WaitDelay = time.Second
	return command
}

// Run gives kubectl some input, and returns its output, also if it fails. An error names its cause.
func (k Kubectl) Run(ctx context.Context, input []byte, arguments ...string) ([]byte, error) {
	if _, set := ctx.Deadline(); !set {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, answerWithin)
		defer cancel()
	}
	var output bytes.Buffer
	var complaint machine.Tail
	command, began := k.command(ctx, arguments...), time.Now()
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(input), &output, &complaint
	ended, err := start(command)
	if err != nil {
		return nil, err
	}
	switch err = <-ended; {
	case err == nil:
		return output.Bytes(), nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, fmt.Errorf("%w: it gave no answer in %v; %s", errOutOfReach, time.Since(began).Round(time.Second), reachRemedy)
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return output.Bytes(), diagnose(arguments[0], complaint.String(), err)
}

// start starts kubectl, and gives the result of its Wait.
func start(command *exec.Cmd) (<-chan error, error) {
	ended, err := startChild(command)
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("kubectl is not on PATH, and fairnet reaches a cluster through it; see https://kubernetes.io/docs/tasks/tools/")
	} else if err != nil {
		return nil, fmt.Errorf("start kubectl: %w", err)
	}
	return ended, nil
}

// ErrMissingRight marks the error of a request that the cluster's access rules forbid.
var ErrMissingRight = errors.New("you lack the right")

var errOutOfReach = errors.New("the cluster is out of reach")

const reachRemedy = "check `kubectl cluster-info`, or name another cluster with --context"

var (
	missingRight = regexp.MustCompile(`cannot (\w+) resource "([^"]+)"`)
	unreachable  = regexp.MustCompile(`Unable to connect to the server|connection to the server .* was refused|dial tcp|no such host`)
	// logLine is how kubectl logs each try, before it says what went wrong.
	logLine = regexp.MustCompile(`^[EWI]\d{4} `)
)

// diagnose makes an error of what kubectl printed.
func diagnose(verb, printed string, exit error) error {
	said := exit.Error()
	for line := range strings.Lines(printed) {
		if line = strings.TrimSpace(line); line != "" && !logLine.MatchString(line) && !strings.HasPrefix(line, "Warning:") && !strings.HasSuffix(line, "…") {
			said = phrase.Harmless(line)
			// The first error will do: kubectl repeats itself for each pod, and an agent speaks before it.
			if strings.HasPrefix(strings.ToLower(line), "error") || strings.HasPrefix(line, "fairnet: ") || strings.HasPrefix(line, "panic: ") {
				break
			}
		}
	}
	if right := missingRight.FindStringSubmatch(said); right != nil {
		return fmt.Errorf("%w to %s %s; deploy/kubernetes/role.yaml grants all that a run needs. kubectl said: %s", ErrMissingRight, right[1], right[2], said)
	}
	// A node that the API server cannot dial is no fault of the way to the cluster.
	if unreachable.MatchString(said) && !strings.Contains(said, "from server") && !strings.Contains(said, "backend") {
		return fmt.Errorf("%w; %s. kubectl said: %s", errOutOfReach, reachRemedy, said)
	}
	return fmt.Errorf("kubectl %s: %s", verb, said)
}
