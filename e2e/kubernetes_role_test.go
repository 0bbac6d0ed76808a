//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fairnet/internal/run/doctor"
	"fairnet/internal/run/kubernetes"
)

// actAs gives kubectl a context for each name, in which the administrator acts as a user of that name.
func actAs(t *testing.T, names ...string) {
	token := kubectl(t, "", "config", "view", "--raw", "--minify", "--output=jsonpath={.users[0].user.token}")
	var users, contexts []string
	for _, name := range names {
		users = append(users, fmt.Sprintf(`{"name": %q, "user": {"token": %q, "as": %[1]q}}`, name, token))
		contexts = append(contexts, fmt.Sprintf(`{"name": %q, "context": {"cluster": "test", "user": %[1]q}}`, name))
	}
	path := filepath.Join(t.TempDir(), "kubeconfig")
	text := fmt.Sprintf(`{"apiVersion": "v1", "kind": "Config", "users": [%s], "contexts": [%s]}`, strings.Join(users, ","), strings.Join(contexts, ","))
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("KUBECONFIG", os.Getenv("KUBECONFIG")+":"+path)
}

// examine runs doctor, and gives its findings by name.
func (u tenant) examine(status int, flags ...string) map[string]doctor.Finding {
	u.t.Helper()
	got := u.fairnet(u.beside("doctor --json", flags...)...)
	var findings []doctor.Finding
	if err := json.Unmarshal([]byte(got.stdout), &findings); err != nil || got.status != status {
		u.t.Errorf("doctor %s: %+v", flags, got)
	}
	byName := map[string]doctor.Finding{}
	for _, finding := range findings {
		byName[finding.Name] = finding
	}
	return byName
}

func theRoleIsEnough(t *testing.T, u tenant) {
	kubectl(t, "", "--namespace", u.namespace, "apply", "-f", "../deploy/kubernetes/role.yaml")
	kubectl(t, "", "--namespace", u.namespace, "create", "rolebinding", "fairnet", "--role", "fairnet", "--user", "ann")
	actAs(t, "ann")
	// The trial is a whole run. Whether its timing was good is the machine's doing.
	findings := u.examine(0, "--context", "ann")
	for name, says := range map[string]string{
		"kubectl": "v1.", "cluster": "v1.", "rights": u.namespace, "nodes": "not checked", "pods": "3 pods on 3 nodes",
		"UDP": "0 were lost", "MTU": "1450 bytes, so a packet_size of up to 1414 ",
	} {
		if finding := findings[name]; !finding.OK || !strings.Contains(finding.Found, says) {
			t.Errorf("%s is %+v, and should say %q", name, finding, says)
		}
	}
	if !strings.Contains(findings["clocks"].Found, "s of the first") || !strings.Contains(findings["real delay"].Found, "s one way") {
		t.Errorf("%+v", findings)
	}
	findings = u.examine(1, "--image", otherImage)
	if !strings.HasPrefix(findings["nodes"].Found, "3 of 3 can take pods") || !strings.Contains(findings["trial run"].Found, "0.0.1-other") {
		t.Errorf("with another version: %+v", findings)
	}
	if found := u.examine(1, "--context", "absent")["cluster"]; !found.Fatal || !strings.Contains(found.Found, "out of reach") {
		t.Errorf("with no cluster: %+v", found)
	}
	u.requireEmpty(time.Now())
}

// grantAllBut gives a user all of a run's rights but one.
func (u tenant) grantAllBut(name, resource, verb string) {
	var rules []map[string][]string
	for _, right := range kubernetes.Rights {
		verbs := slices.DeleteFunc(slices.Clone(right.Verbs), func(v string) bool { return right.Resource == resource && v == verb })
		rules = append(rules, map[string][]string{"apiGroups": {right.Group}, "resources": {right.Resource}, "verbs": verbs})
	}
	text, _ := json.Marshal(rules)
	kubectl(u.t, fmt.Sprintf(`
		{"apiVersion": "rbac.authorization.k8s.io/v1", "kind": "Role", "metadata": {"name": %q}, "rules": %s}
		{"apiVersion": "rbac.authorization.k8s.io/v1", "kind": "RoleBinding", "metadata": {"name": %[1]q},
		 "roleRef": {"kind": "Role", "name": %[1]q}, "subjects": [{"kind": "User", "name": %[1]q}]}`, name, text),
		"--namespace", u.namespace, "create", "--validate=false", "-f", "-")
}

func eachRightOfTheRoleIsNeeded(t *testing.T, u tenant) {
	var names []string
	lacks := map[string]string{}
	for _, right := range kubernetes.Rights {
		for _, verb := range right.Verbs {
			name := "cannot-" + verb + "-" + filepath.Base(right.Resource)
			names, lacks[name] = append(names, name), verb+" "+right.Resource
			u.grantAllBut(name, right.Resource, verb)
		}
	}
	actAs(t, names...)
	var runs sync.WaitGroup
	for name, right := range lacks {
		if found := u.examine(1, "--context", name)["rights"]; !found.Fatal || !strings.HasSuffix(found.Found, "you may not "+right) {
			t.Errorf("without the right to %s: %+v", right, found)
		}
		// Which of the two kubectl needs depends on its version, and on the proxies on the way.
		if !strings.HasSuffix(right, "pods/exec") {
			runs.Go(func() {
				requireFailure(t, u.fairnet(u.beside("run charny-4 --machines 1 --context "+name)...), "you lack the right to "+right+";")
			})
		}
	}
	runs.Wait()
	kubectl(t, "", "--namespace", u.namespace, "delete", "jobs", "--all") // Some of those users could not.
}
