//go:build linux

package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fairnet/internal/tools/testenv"
)

// clusterVariable marks the copy of the tests that runs beside the test cluster. It names the folder of
// the images' programs, which is that copy's binDir.
const clusterVariable = "FAIRNET_TEST_CLUSTER"

// The images that the test cluster has.
const (
	stockImage = "localhost/fairnet:test"
	otherImage = "localhost/fairnet:other"
	ownImage   = "localhost/own:test"
	// wrongImage has a program that is not fairnet.
	wrongImage = "localhost/wrong:test"
)

// besideCluster reports whether this is the copy that has a cluster. If not, it has run that copy.
func besideCluster(t *testing.T) bool {
	if os.Getenv(clusterVariable) != "" {
		return true
	}
	testenv.NeedAll(t)
	lacking, err := exec.Command("../scripts/test-cluster", "--check").CombinedOutput()
	testenv.Need(t, err == nil, "a test cluster: "+string(lacking))

	folder := t.TempDir()
	build := func(arguments ...string) {
		command := exec.Command("go", arguments...)
		command.Env = append(os.Environ(), "CGO_ENABLED=0")
		start(t, command).wait(t).ok(t)
	}
	stock, other, own := filepath.Join(binDir, "static")+"/", filepath.Join(folder, "other"), filepath.Join(binDir, "static", "own", "fairnet")
	build("build", "-o", stock, "../cmd/...", "../internal/tools/mockkubectl")
	build("build", "-o", other, "-ldflags=-w -X fairnet/internal/version.stamped=0.0.1-other", "../cmd/fairnet")
	build("build", "-o", own, "./testdata/own-program")
	var arguments []string
	for tag, programs := range map[string][]string{
		stockImage: {stock + "fairnet", stock + "switchd", stock + "endhost"},
		otherImage: {other, stock + "switchd", stock + "endhost"},
		ownImage:   {own},
		wrongImage: {stock + "mockkubectl"},
	} {
		file := filepath.Join(folder, fmt.Sprint(len(arguments), ".tar"))
		start(t, exec.Command("../scripts/image", append([]string{"--tag", tag, "--out", file}, programs...)...)).wait(t).ok(t)
		arguments = append(arguments, file)
	}
	only := "^" + t.Name() + "$"
	if _, subtests, some := strings.Cut(flag.Lookup("test.run").Value.String(), "/"); some {
		only += "/" + subtests
	}
	copied := exec.Command("../scripts/test-cluster", append(arguments, "--", os.Args[0], "-test.v", "-test.timeout=10m", "-test.run", only)...)
	copied.Env, copied.SysProcAttr = append(os.Environ(), clusterVariable+"="+stock), &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	printed, err := copied.CombinedOutput()
	if t.Logf("%s", printed); err != nil {
		t.Errorf("beside the cluster: %v", err)
	}
	return false
}

func kubectl(t *testing.T, input string, arguments ...string) string {
	t.Helper()
	command := exec.Command("kubectl", arguments...)
	command.Stdin = strings.NewReader(input)
	return start(t, command).wait(t).ok(t)
}

// addContexts adds one for a port at which nothing listens, and one for an account with no rights. Kubectl
// rewrites its file in place, so nothing else may run meanwhile.
func addContexts(t *testing.T) {
	kubectl(t, "", "config", "set-cluster", "absent", "--server=https://127.0.0.1:"+sparePort(t))
	kubectl(t, "", "config", "set-context", "absent", "--cluster=absent", "--user=admin")
	kubectl(t, "", "config", "set-credentials", "guest", "--token="+strings.TrimSpace(kubectl(t, "", "create", "token", "default")))
	kubectl(t, "", "config", "set-context", "guest", "--cluster=test", "--user=guest")
}

// tenant is a user with a namespace of its own, which enforces the restricted Pod Security profile.
type tenant struct {
	*user
	namespace string
}

var tenants atomic.Int64

func newTenant(t *testing.T) tenant {
	t.Helper()
	name := fmt.Sprint("tenant-", tenants.Add(1))
	kubectl(t, fmt.Sprintf(`{"apiVersion": "v1", "kind": "Namespace",
		"metadata": {"name": %q, "labels": {"pod-security.kubernetes.io/enforce": "restricted"}}}`, name), "create", "--validate=false", "-f", "-")
	kubectl(t, "", "--namespace", name, "wait", "--for=create", "serviceaccount/default")
	return tenant{currentUser(t), name}
}

// on puts a command line of plain words on three machines. Later flags replace earlier ones.
func (u tenant) on(line string, more ...string) []string {
	words := strings.Fields(line)
	return slices.Concat(words[:1], []string{"--net", "kubernetes", "--machines", "3", "--image", stockImage, "--namespace", u.namespace}, words[1:], more)
}

// beside is on, for a run that shares the small cluster with many others.
func (u tenant) beside(line string, more ...string) []string {
	return slices.Insert(u.on(line, more...), 1, "--machine-cpu=10m")
}

// clusterObject is a Job or a pod.
type clusterObject struct {
	Kind     string
	Metadata struct{ Name string }
	Spec     struct {
		NodeName   string
		Containers []struct {
			Resources struct{ Requests map[string]string }
		}
	}
	Status struct{ PodIP string }
}

func (u tenant) objects(kinds string) []clusterObject {
	u.t.Helper()
	var list struct{ Items []clusterObject }
	if err := json.Unmarshal([]byte(kubectl(u.t, "", "--namespace", u.namespace, "get", kinds, "--output=json")), &list); err != nil {
		u.t.Fatal(err)
	}
	return list.Items
}

// requireEmpty waits for the namespace to hold no more than the named objects, for a minute from some time.
func (u tenant) requireEmpty(since time.Time, but ...string) {
	u.t.Helper()
	for pause := 200 * time.Millisecond; ; pause = min(2*pause, 3*time.Second) {
		var left []string
		for _, object := range u.objects("jobs,pods") {
			left = append(left, object.Metadata.Name)
		}
		if slices.Equal(left, but) {
			u.t.Logf("the cluster was clear after %v", time.Since(since).Round(time.Second))
			break
		} else if time.Since(since) > time.Minute {
			u.t.Fatalf("after a minute the cluster has %q, want %q", left, but)
		}
		time.Sleep(pause)
	}
	u.awaitNoProcesses()
}

// together runs subtests at once, however few cores there are. They mostly wait.
func together(t *testing.T, tests map[string]func(*testing.T, tenant)) {
	var all sync.WaitGroup
	for name, test := range tests {
		all.Go(func() { t.Run(name, func(t *testing.T) { test(t, newTenant(t)) }) })
	}
	all.Wait()
}

// network changes the test cluster's network, which is this process's, until the test ends.
func network(t *testing.T, change, undo string) {
	t.Helper()
	run := func(line string) {
		words := strings.Fields(line)
		start(t, exec.Command(words[0], words[1:]...)).wait(t).ok(t)
	}
	run(change)
	t.Cleanup(func() { run(undo) })
}
