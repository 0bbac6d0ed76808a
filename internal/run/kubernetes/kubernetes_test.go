package kubernetes

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"fairnet/internal/run/machine"
)

func TestKubectlsComplaintsGetTheirCause(t *testing.T) {
	const tried = "E1225 17:00:00.000000 7 memcache.go:265] \"Unhandled Error\" err=\"dial tcp: i/o timeout\"\n"
	for printed, want := range map[string]string{
		tried + "The connection to the server c:6443 was refused - did you specify the right host or port?\n": "the cluster is out of reach",
		tried + "Unable to connect to the server: x509: certificate has expired\n":                            "certificate has expired",
		tried + "error: You must be logged in to the server (Unauthorized)\n":                                 "kubectl get: error: You must be logged in",
		"Warning: old\nError from server (Forbidden): pods \"p\" is forbidden: exceeded quota: q\nError 2\n":  "kubectl get: Error from server (Forbidden): pods \"p\" is forbidden: exceeded quota",
		"Error from server: error dialing backend: dial tcp 10.0.0.2:10250: i/o timeout\n":                    "kubectl get: Error from server: error dialing backend",
		"fairnet: no UDP came\ncommand terminated with exit code 1\n":                                         "no UDP came",
		"": "kubectl get: exit status 1",
	} {
		if got := diagnose("get", printed, errors.New("exit status 1")); !strings.Contains(got.Error(), want) {
			t.Errorf("%q gives %q, want %q", printed, got, want)
		}
	}
}

func TestAPodIsWaitedForOnlyWhileItMayStart(t *testing.T) {
	const (
		placed   = `"spec": {"nodeName": "n"}, `
		creating = placed + `"status": {"phase": "Pending", "containerStatuses": [{"name": "fairnet", "state": {"waiting": {"reason": "%s"}}}]}`
		unplaced = `"status": {"conditions": [{"type": "PodScheduled", "status": "False", "reason": "Unschedulable", "message": "3 have a taint"}]}`
	)
	for _, c := range []struct {
		pod    string
		waited time.Duration
		want   string
	}{
		{placed + `"status": {"phase": "Running", "podIP": "10.0.0.1"}`, time.Hour, ""},
		{fmt.Sprintf(creating, "ContainerCreating"), startWithin - 1, ""},
		{fmt.Sprintf(creating, "ContainerCreating"), startWithin, "did not start on node n in 3m0s (ContainerCreating)"},
		{fmt.Sprintf(creating, "InvalidImageName"), 0, "cannot pull the image i on node n"},
		{fmt.Sprintf(creating, "CreateContainerConfigError"), 0, "cannot start on node n"},
		{unplaced, placeWithin - 1, ""},
		{unplaced, placeWithin, "3 have a taint"},
		{placed + `"status": {"phase": "Failed", "reason": "OutOfcpu"}`, 0, "has failed (OutOfcpu)"},
		{placed + `"metadata": {"deletionTimestamp": "t"}`, 0, "was deleted"},
		{`"status": {"conditions": [{"type": "DisruptionTarget", "status": "True", "reason": "PreemptionByScheduler"}]}`, 0, "was evicted (PreemptionByScheduler)"},
		{placed + `"status": {"containerStatuses": [{"name": "fairnet", "state": {"terminated": {"exitCode": 255, "message": "exec format error"}}}]}`, 0, "exec format error"},
	} {
		var p pod
		if err := json.Unmarshal([]byte("{"+c.pod+"}"), &p); err != nil {
			t.Fatal(err)
		}
		if got := p.obstacle("i", machine.Need{}, c.waited); (got == nil) != (c.want == "") || got != nil && !strings.Contains(got.Error(), c.want) {
			t.Errorf("%s after %v: %v, want %q", c.pod, c.waited, got, c.want)
		}
	}
}

func TestAPodAsksForItsOwnNeed(t *testing.T) {
	manifest := string(podsManifest(&job{name: "j", uid: "u"}, `"i`, []machine.Need{{Cores: 0.35, Memory: 80 << 20}, {Cores: 1.1, Memory: 1 << 30}}))
	for _, want := range []string{`{"cpu":"350m","memory":"80Mi"}`, `{"cpu":"1100m","memory":"1024Mi"}`, `"image":"\"i"`, `"name":"j","uid":"u"`} {
		if !strings.Contains(manifest, want) {
			t.Errorf("%s is not in %s", want, manifest)
		}
	}
}
