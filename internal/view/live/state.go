package live

import (
	"cmp"
	"slices"

	"fairnet/internal/view/netmap"
	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/units"
)

// The page follows the first mostFlows flows, and the tables of mostTables ports. An entry of the map's
// legend names mostInLegend things.
const (
	mostFlows    = 120
	mostTables   = 8
	mostInLegend = 8
	// mostTransfers is the rows of the table of transfers.
	mostTransfers = 8
)

// state is what the page asks for several times a second. page/types.js has its shape.
type state struct {
	Scenario  string          `json:"scenario"`
	Algorithm string          `json:"algorithm"`
	Time      units.Seconds   `json:"time_s"`
	Slowdown  float64         `json:"slowdown"`
	Verdict   *result.Verdict `json:"verdict"`
	Badges    []badge         `json:"badges"`
	// Steps says what a rate_step loses against plain max-min, if there is one.
	Steps string `json:"steps"`
	// Lab tells one lab from the next, and Clock is for the deadline of a change.
	Lab          string `json:"lab"`
	Clock        int64  `json:"clock_ms"`
	Ended        bool   `json:"ended"`
	TakesChanges bool   `json:"takes_changes"`
	TokenFits    bool   `json:"token_fits"`
	// Drawn names the map that goes with this state. Map is that map, if the request named another.
	Drawn  string       `json:"drawn"`
	Map    string       `json:"map,omitempty"`
	Legend []netmap.Key `json:"legend"`
	// Network changes when /api/map has another layout.
	Network      int              `json:"network"`
	Switches     []result.Switch  `json:"switches"`
	Ports        []port           `json:"ports"`
	Flows        []flow           `json:"flows"`
	FlowsOmitted int              `json:"flows_omitted"`
	Groups       []palette.Group  `json:"groups"`
	Palette      []palette.Colour `json:"palette"`
	// Tables are the indices of the ports that come with their table.
	Tables []int `json:"tables"`
	// Transfers is the cells of their table.
	Transfers        [][]string `json:"transfers"`
	TransfersOmitted int        `json:"transfers_omitted"`
}

type port struct {
	result.LivePort
	Arrow netmap.Arrow `json:"arrow"`
}

type flow struct {
	result.LiveFlow
	HeldBy string `json:"held_by"`
}

// newState shapes a snapshot for the page. Chosen names the ports whose tables come first.
func newState(s *result.Snapshot, drawn []netmap.Port, scene *netmap.Scene, chosen []string) state {
	now := state{
		Scenario: s.Scenario, Algorithm: s.Algorithm, Time: s.Time, Slowdown: max(s.Slowdown, 1), Verdict: s.Verdict,
		Badges: badges(s), Steps: phrase.LiveSteps(s), Legend: scene.Legend(mostInLegend),
		Switches: append([]result.Switch{}, s.Switches...), Ports: []port{}, Flows: []flow{},
		FlowsOmitted: max(len(s.Flows)-mostFlows, 0), Palette: palette.Distinct[:], Tables: pickTables(s.Ports, drawn, chosen),
	}
	for i, p := range s.Ports {
		if !slices.Contains(now.Tables, i) {
			p.Table, p.State = nil, nil
		}
		now.Ports = append(now.Ports, port{p, scene.Arrow(i)})
	}
	var coloured []palette.Flow
	for _, f := range s.Flows[:len(s.Flows)-now.FlowsOmitted] {
		if !f.Active {
			f.LimitedBy, f.Bottleneck = "", ""
		}
		now.Flows = append(now.Flows, flow{f, phrase.Limit(f.LimitedBy, f.Bottleneck)})
		coloured = append(coloured, palette.Flow{Name: f.Name, Limit: f.LimitedBy, Bottleneck: f.Bottleneck})
	}
	now.Groups = palette.Groups(coloured)
	transfers := phrase.LiveTransfers(s.Transfers, mostTransfers)
	now.Transfers, now.TransfersOmitted = transfers.Rows, transfers.Omitted
	return now
}

// pickTables prefers the chosen ports, then bottlenecks, then ports that know any flow.
func pickTables(ports []result.LivePort, drawn []netmap.Port, chosen []string) []int {
	ranks, picked := make([]int, len(ports)), []int{}
	for i, p := range ports {
		switch {
		case slices.Contains(chosen, p.Name):
			ranks[i] = 0
		case drawn[i].Bottleneck:
			ranks[i] = 1
		case p.Known > 0:
			ranks[i] = 2
		default:
			continue
		}
		picked = append(picked, i)
	}
	slices.SortStableFunc(picked, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	return picked[:min(len(picked), mostTables)]
}
