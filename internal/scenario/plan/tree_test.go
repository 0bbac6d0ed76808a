package plan

import (
	"math"
	"testing"

	"fairnet/internal/schemes/charny"
	"fairnet/internal/schemes/registry"
	"fairnet/topology"
	"fairnet/wire"
)

func TestATreeIsRefusedWhereItsAnswersCannotBeMerged(t *testing.T) {
	const tree = "flows: [{name: f, from: a, to: [b, c]}]\n"
	for text, wants := range map[string][]string{
		tree:                                  {`to of flow "f"`, "charny cannot merge", "gmm, gafni or none"},
		tree + "algorithm: tcp":               {"tcp cannot merge"},
		tree + "algorithm: gmm\npolice: true": {"police"},
		tree + "algorithm: gafni\npacket_size: 91":                            {`to of flow "f"`, "takes 92 bytes"},
		tree + "algorithm: gmm\nevents: [{at: 1s, flow: f, algorithm: none}]": {"x.yaml:4:", "cannot have its own"},
	} {
		_, err := parse(twoLinks + text)
		requireProblem(t, err, wants...)
	}
}

func TestATreesAnswersLoadTheWayBackByTheirWholeHeader(t *testing.T) {
	merging := *charny.Scheme
	merging.Name, merging.Merge = "merging", func(_, _ *wire.Header) {}
	schemes, err := registry.Registry{}.With(&merging)
	if err != nil {
		t.Fatal(err)
	}
	p, err := Parse(schemes, "x.yaml", []byte(twoLinks+`
algorithm: merging
packet_size: 300
feedback_every: 1
feedback_size: 64
flows: [{name: f, from: a, to: [b, c]}]
events: [{at: 1s, link: [b, c], down: true}]`), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	answer := wire.Header{Route: wire.NewTree([][]wire.Label{{0}, {0, 1}})}
	timeline := p.Timeline(false)
	for _, when := range []string{"while it is whole", "with a branch cut off"} {
		ports := timeline.Next().Ports
		if got, want := float64(ports[1].Load/ports[0].Load), float64(answer.Size())/300; !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s, the answers count as %g of the data, not %g", when, got, want)
		}
	}
}
