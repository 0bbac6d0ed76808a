package layers

import (
	"os"
	"strings"
	"testing"
)

// Their libraries would add minutes to the first build, also for users who have no cluster.
func TestTheProductNeedsNoLibraryForKubernetesOrImages(t *testing.T) {
	module, err := os.ReadFile("../../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	for _, library := range []string{"k8s.io/", "go-containerregistry"} {
		if strings.Contains(string(module), library) {
			t.Errorf("go.mod has %s", library)
		}
	}
}
