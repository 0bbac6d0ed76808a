package topology

import "slices"

// Stranded lists the active flows that are broken only because their best detour has more than MaxHops hops.
// It includes the trees that miss a sink for that reason.
func (s *State) Stranded() (stranded []FlowID) {
	if len(s.Switches) <= MaxHops+1 {
		return nil
	}
	var parts []SwitchID
	for i := range s.Flows {
		flow := &s.Flows[i]
		if !flow.Active || !flow.Routed || flow.Companion {
			continue
		}
		branches := flow.Branches
		if !flow.IsTree() {
			branches = []Branch{{flow.To, flow.Path}}
		}
		if !slices.ContainsFunc(branches, func(b Branch) bool { return !s.Carries(b.Path) }) {
			continue
		}
		if parts == nil {
			parts = connectedParts(s.scenario, s.works)
		}
		if slices.ContainsFunc(branches, func(b Branch) bool { return parts[flow.From] == parts[b.Sink] && !s.Carries(b.Path) }) {
			stranded = append(stranded, FlowID(i))
		}
	}
	return stranded
}
