package agent

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"fairnet/internal/run/self"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/version"
)

// Greeting is what an agent says of itself first.
type Greeting struct {
	Version string `json:"fairnet"`
	// Schemes names those that the program adds to the built-in ones. A program whose version does not
	// fix its code, as then, also gives a Digest of its own file.
	Schemes []string `json:"schemes,omitempty"`
	Digest  string   `json:"sha256,omitempty"`
	// Computer is the same for agents that share a kernel, and so its Cores.
	Computer string `json:"computer"`
	Cores    int    `json:"cores"`
}

// Introduce is this program's greeting.
func Introduce(schemes registry.Registry) Greeting {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // Without it, each node is taken for a computer.
	g := Greeting{Version: version.String(), Computer: strings.TrimSpace(string(boot)), Cores: runtime.GOMAXPROCS(0)}
	for _, added := range schemes.Added() {
		g.Schemes = append(g.Schemes, added.Name)
	}
	if slices.Sort(g.Schemes); len(g.Schemes) > 0 || !version.NamesItsSource() {
		g.Digest = digestOf(self.Path)
	}
	return g
}

// digestOf is empty for a file that cannot be read.
func digestOf(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return hex.EncodeToString(digest.Sum(nil))
}

var errNoGreeting = errors.New("it is no fairnet agent")

func readGreeting(reader *bufio.Reader) (g Greeting, err error) {
	line, err := reader.ReadSlice('\n')
	if len(line) == 0 {
		return g, err
	}
	if json.Unmarshal(line, &g) != nil || g.Version == "" {
		return g, fmt.Errorf("%w: it began with %.80q", errNoGreeting, line)
	}
	return g, nil
}

// admits says why the program that gave a greeting cannot work for ours, or returns nil.
func (g Greeting) admits(theirs Greeting, image string) error {
	if theirs.Version != g.Version {
		return fmt.Errorf("the image %s has fairnet %.80q, but this is fairnet %q; use the image of this version", image, theirs.Version, g.Version)
	}
	if !slices.Equal(theirs.Schemes, g.Schemes) {
		return fmt.Errorf("the image %s adds %s, but this program adds %s; make an image of this very program", image, theirs.added(), g.added())
	}
	return nil
}

func (g Greeting) added() string {
	if len(g.Schemes) == 0 {
		return "no schemes"
	}
	return fmt.Sprintf("the schemes %.80q", g.Schemes)
}
