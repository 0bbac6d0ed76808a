package tree

import (
	"fmt"
	"strings"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// The functions of this file record what a tree does to the packets that `fairnet explain` follows.

// NoteCopies says in a followed packet's step how many ways it goes from the end of link at. Such a packet
// asks for an answer, so every branch takes it.
func NoteCopies(p *node.Packet, at int) {
	p.Step.Branches = 0
	for range branches(p.Route, at) {
		p.Step.Branches++
	}
	if p.Step.Branches > 1 {
		p.Later(fmt.Sprintf("The tree then branches, and each of its %d branches gets a copy.", p.Step.Branches))
	}
}

// ChangeTrip follows an answer that a merge has turned into the answer to an earlier packet.
func ChangeTrip(shared *node.Shared, p *node.Packet, now units.Time, beginStep func(*node.Packet)) {
	p.Because("That answer is to an earlier packet, as far as the slowest branch has come, and this one is kept.")
	shared.EndStep(p, sample.Merged, now)
	if beginStep(p); p.Step != nil {
		p.Step.Made = true
		p.Because("The tree branches here. The last branch to be heard has answered a later packet instead, so this answer goes on, with the least that they grant.")
	}
}

// whyUnmerged says what a junction did with a packet of a live branch that completed no answer.
func (j *junction) whyUnmerged(sequence wire.Sequence, grantsNothing, kept, goesOn bool) string {
	switch {
	case grantsNothing && goesOn:
		return "The tree branches here. The packet only shows that its branch is alive, and the switch passes that on."
	case grantsNothing:
		return "The tree branches here. The packet only shows that its branch is alive, which the switch notes, and it goes no further."
	case goesOn:
		return "The tree branches here, and a branch has not been heard for long, so the switch only says that it is waiting."
	case kept && j.merged.set && !sequence.After(j.merged.Sequence):
		return "The tree branches here, and an answer has already gone on without this branch. The switch takes the branch back, so the next answer waits for it."
	case kept:
		return "The tree branches here, so the switch keeps this answer until the other branches have been heard."
	}
	return "The tree branches here, and the switch has had this answer or a newer one from this branch, so it discards this one."
}

func (j *junction) explainGrants(step *sample.Step, descriptor *scheme.Descriptor) {
	var grants []string
	for i := range j.branches {
		switch b := &j.branches[i]; {
		case b.leftOut:
			grants = append(grants, "one is left out, for its silence")
		case descriptor.Granted != nil:
			if rate, known := descriptor.Granted(&b.answer.Header); known {
				grants = append(grants, "one's grant is "+reason.Rate(rate))
			} else {
				grants = append(grants, "one's answer names no new rate")
			}
		}
	}
	if len(grants) > 0 {
		step.Explain("Of the %d branches, %s.", len(j.branches), strings.Join(grants, ", and "))
	}
}
