package cut_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"

	"fairnet/internal/run/virtual"
	"fairnet/internal/scenario/cut"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/topology"
)

func divide(t *testing.T, scenario string, machines int) (*plan.Plan, *cut.Cut) {
	t.Helper()
	p, err := plan.Parse(registry.Registry{}, "x.yaml", []byte(scenario), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := cut.New(p, machines)
	if err != nil {
		t.Fatal(err)
	}
	return p, c
}

// chain has switches a, b, c and so on, with the given delays between them.
func chain(delays ...string) string {
	text := "defaults: {link: {capacity: 8Mbit/s}}\nlinks:\n"
	for i, delay := range delays {
		text += fmt.Sprintf("  - {between: [%c, %c], delay: %s}\n", 'a'+i, 'b'+i, delay)
	}
	return text
}

func TestWhereTheCutGoes(t *testing.T) {
	const across, even = "flows: [{name: f, from: a, to: f}]\n", "5ms"
	for name, c := range map[string]struct{ scenario, want, warning string }{
		"in the middle":   {chain(even, even, even, even, even) + across, "abc def", ""},
		"with no traffic": {chain(even, even, even, even, even) + "flows: []", "abc def", ""},
		"at the longest link": {
			chain(even, even, even, even, even, even, even, even, even, even, "30ms", even, even, even, even, even, even, even, even, even, even, even, even) +
				"flows: [{name: f, from: a, to: x}]", "abcdefghijk lmnopqrstuvwx", "",
		},
		"where no traffic crosses": {
			chain(even, even, even) + "  - {between: [d, a], delay: 5ms}\nflows: [{name: f, from: b, to: c}, {name: g, from: d, to: a}]", "ad bc", "",
		},
		"by packets, not switches": {chain(even, even, even, even, even) + "flows: [{name: f, from: a, to: b}]", "a bcdef", ""},
		"by all epochs": {
			chain(even, even, even) + "duration: 10s\nflows: [{name: f, from: a, to: b, stop: 100ms}, {name: g, from: c, to: d, start: 100ms}]", "abc d", "",
		},
		"off balance, to spare short links": {chain("0s", "0s", "0s", "20ms", "0s") + across, "abcd ef", ""},
		"but not far off": {
			chain("200us", "200us", "200us", "200us", "200us") + "  - {between: [f, g], delay: 20ms}\n" + across, "abc defg",
			"between c and d joins two machines, and its delay of 200µs is under 1ms",
		},
		"by the least delay that a link ever has": {
			chain(even) + "flows: [{name: f, from: a, to: b}]\nevents: [{at: 1s, port: [b, a], delay: 0s}]", "a b", "delay of 0s",
		},
		"through an idle short link": {chain(even, "0s", even) + "flows: [{name: f, from: a, to: b}, {name: g, from: d, to: c}]", "ab cd", ""},
	} {
		t.Run(name, func(t *testing.T) {
			p, got := divide(t, c.scenario, 2)
			var parts []string
			for _, machine := range got.Describe().Machines {
				parts = append(parts, strings.Join(machine.Switches, ""))
			}
			warnings := strings.Join(got.Warnings(1), "")
			if strings.Join(parts, " ") != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("the cut is %q, and it warns %q", parts, warnings)
			}
			if again, _ := cut.New(p, 2); !reflect.DeepEqual(got, again) {
				t.Error("a second cut differs")
			}
		})
	}
}

func TestASlowdownLengthensShortLinks(t *testing.T) {
	_, c := divide(t, chain("300us")+"flows: [{name: f, from: a, to: b}]", 2)
	if warnings := c.Warnings(3); len(warnings) != 1 || !strings.HasSuffix(warnings[0], "--slowdown 4") || c.Warnings(4) != nil {
		t.Errorf("it warns %q, and then %q", warnings, c.Warnings(4))
	}
}

func TestThePeakIsThatOfTheBusiestEpoch(t *testing.T) {
	_, c := divide(t, chain("5ms", "5ms")+"duration: 4s\nflows: [{name: f, from: a, to: c, start: 3s}]", 3)
	for i, part := range c.Parts {
		if want := [][]int{{1}, {0, 2}, {1}}[i]; part.Packets == 0 || math.Abs(part.PeakPackets/part.Packets-4) > 1e-9 || !reflect.DeepEqual(part.Neighbours, want) {
			t.Errorf("part %d is %+v", i, part)
		}
	}
}

func countCaptured(t *testing.T, name string) (packets float64) {
	file, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	for ; err == nil; packets++ {
		_, _, err = reader.ZeroCopyReadPacketData()
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return packets - 1
}

// The captures of a run count packets with none of the estimate's code.
func TestExpectedPacketsAreThoseOfARun(t *testing.T) {
	const (
		two      = "flows: [{name: f, from: a, to: c}, {name: g, from: c, to: b, peak: 1Mbit/s, start: 2s}]\n"
		workload = "workloads: [{name: w, from: a, to: c, size: 20kB, load: 50%}]\n"
	)
	for name, c := range map[string]struct {
		scenario string
		within   float64
	}{
		"charny":            {two, 0.03},
		"gmm":               {two + "algorithm: gmm", 0.1},
		"hayden":            {two + "algorithm: hayden", 0.1},
		"reno":              {two + "algorithm: reno", 0.1},
		"a slow flow":       {"flows: [{name: f, from: a, to: c, peak: 100kbit/s}]", 0.1},
		"a tree":            {"algorithm: gmm\nflows: [{name: f, from: a, to: [b, c]}]", 0.1},
		"a workload":        {workload, 0.25},
		"a flow beside one": {workload + "flows: [{name: f, from: a, to: c}]", 0.25},
		"a sized flow":      {"flows: [{name: f, from: a, to: c, size: 1MB}]", 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			const seconds = 4
			p, parts := divide(t, chain("2ms", "2ms")+"duration: 4s\n"+c.scenario, 3)
			folder := t.TempDir()
			running, err := virtual.Start(p, virtual.Options{CaptureDir: folder})
			if err != nil {
				t.Fatal(err)
			}
			<-running.Done()
			recording, err := running.Stop()
			if err != nil {
				t.Fatal(err)
			}
			captures, _ := filepath.Glob(folder + "/*.pcap")
			var sent, handled float64
			for _, name := range captures {
				sent += countCaptured(t, name)
			}
			for _, part := range parts.Parts {
				handled += part.Packets
			}
			hosts := recording.Summary.Packets
			atHosts := float64(hosts.Sent + hosts.Delivered - hosts.Merged)
			crossing := parts.Describe().Packets
			ratios := []float64{crossing * seconds / sent, (handled - crossing) * seconds / atHosts}
			if p.Scheme.Signal == scheme.ResourceManagement {
				ratios = ratios[:1] // The summary counts an RM packet and its way back as one.
			}
			for _, ratio := range ratios {
				if !(math.Abs(ratio-1) < c.within) {
					t.Errorf("ports sent %v and hosts handled %v, but %v and %v were expected", sent, atHosts, crossing*seconds, (handled-crossing)*seconds)
				}
			}
		})
	}
}
