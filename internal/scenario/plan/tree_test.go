package plan

import "testing"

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
