package cli_test

import (
	"io/fs"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// fickle prints, and fails at once where the link is fast.
const fickle = `
signal = "flagged"
grants = "stamp"

def stamp(source, packet):
    packet.stamp = 1e6

def forward(port, packet):
    if not port.flows:
        print("first packet")
    port.flows[packet.flow] = True
    if port.capacity > 2e6:
        fail("too fast")

def feedback(source, packet):
    source.allowed = packet.stamp
`

func TestAComparisonIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	compareOn := func(cores int) (outcome, map[string]string) {
		inFolder(t)
		write(t, "fickle.star", fickle)
		runtime.GOMAXPROCS(cores)
		// The runs at 100 Mbit/s take longest, so later ones end before them.
		got := fairnet(t, "compare pair.yaml --net virtual --json --out saved --repeat 2 --set links.0.loss=1% "+
			"--algorithms fickle.star,charny --vary links.0.capacity=100Mbit/s,1Mbit/s")
		files := map[string]string{}
		err := fs.WalkDir(os.DirFS("saved"), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !strings.HasSuffix(name, ".fairnet-files") {
				data, _ := os.ReadFile("saved/" + name) // A folder counts by its name.
				files[name] = string(data)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return got, files
	}
	want, wantFiles := compareOn(1)
	if want.status != 1 || strings.Count(want.stdout, `"seed"`) != 6 || strings.Count(want.stdout, `"failed": true`) != 1 ||
		strings.Count(want.stderr, "Run ") != 7 || !strings.Contains(want.stderr, "first packet") {
		t.Fatalf("three rows of two runs should stand, and one fail: %+v", want)
	}
	got, files := compareOn(5)
	if got != want {
		t.Errorf("on five cores:\n%+v\non one:\n%+v", got, want)
	}
	if names, wantNames := slices.Sorted(maps.Keys(files)), slices.Sorted(maps.Keys(wantFiles)); !slices.Equal(names, wantNames) {
		t.Errorf("five cores saved %v, and one %v", names, wantNames)
	}
	for name, text := range wantFiles {
		if files[name] != text && !strings.HasSuffix(name, "run.json") { // That one has the time of day.
			t.Errorf("%s differs", name)
		}
	}
}
