package plan

import (
	"strings"
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/topology"
)

func TestWarningsOfQueuesAndPacing(t *testing.T) {
	const text = `{defaults: {link: {capacity: 10Mbit/s}}, links: [{between: [a, b]}, {between: [b, c]}],
flows: [{name: f, path: [a, b, c]}, {name: g, path: [a, b, c]}]}`
	const phases = "2 evenly paced flows fill the fifo queue of port a>b"
	for set, want := range map[string]string{
		"":               "",
		"algorithm=none": phases,
		"algorithm=none defaults.flow.peak=5Mbit/s":                     "",
		"algorithm=none defaults.flow.pacing=poisson":                   "",
		"algorithm=none links.0.discipline=fq":                          "",
		"algorithm=none links.0.discipline=fq links.1.capacity=9Mbit/s": "fifo queue of port b>c",
		"flows.g.cheat=2":                                                       phases,
		"flows.g.cheat=2 police=true":                                           "",
		"flows.g.algorithm=none flows.g.peak=2Mbit/s":                           phases,
		"flows.g.algorithm=none flows.g.peak=100kbit/s":                         "",
		"flows.g.algorithm=none flows.g.peak=7Mbit/s defaults.link.yield=true":  "",
		"flows.g.algorithm=none flows.g.peak=11Mbit/s defaults.link.yield=true": phases,
		"algorithm=reno":                                                                                 "",
		"algorithm=reno flows.g.path=a,b":                                                                `flows "f" and "g" fill the fifo queue of port a>b in lockstep`,
		"algorithm=reno flows.g.path=a,b links.0.jitter=2ms":                                             "",
		"algorithm=reno flows.g.path=a,b links.0.discipline=fq":                                          "",
		"algorithm=reno links.0.reverse.capacity=100kbit/s":                                              "its queue will fill; raise packet_size",
		"algorithm=reno links.0.discipline=pie links.0.ecn=true":                                         "give reno the parameter ecn=true",
		"flows.g.algorithm=reno:ecn=true links.0.discipline=pie":                                         `flow "g" asks for ecn, but no link`,
		"flows.g.algorithm=reno:ecn=true flows.f.algorithm=reno links.0.discipline=pie links.0.ecn=true": "",
		"defaults.link.ecn=true":                                                                         "ecn marks nothing",
		"defaults.link.ecn=true links.1.discipline=pie":                                                  "",
		"algorithm=none defaults.flow.peak=1Mbit/s links.0.yield=true":                                   "yield changes nothing under none",
		"flows.g.pacing=poisson police=true":                                                             `police will drop some packets of flow "g"`,
		"flows.g.pacing=poisson algorithm=decbit defaults.link.utilization=0.8":                          "decbit sends when its window opens",
	} {
		p, err := Parse(registry.Registry{}, "x.yaml", []byte(text), topology.Overrides{Set: strings.Fields(set)})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(p.Forecast().Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q warned %q, want %q", set, got, want)
		}
	}
}
