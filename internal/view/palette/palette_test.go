package palette

import (
	"fmt"
	"testing"
)

func TestEveryFlowIsInOneGroupAndNoTwoGroupsShareAColour(t *testing.T) {
	for count := range 60 {
		flows := make([]Flow, count)
		for i := range flows {
			if flows[i].Name = fmt.Sprint(i); i%5 != 0 {
				flows[i].Bottleneck = fmt.Sprint("port", i%13)
			}
		}
		colours, members := map[Colour]bool{}, map[int]int{}
		for _, group := range Groups(flows) {
			if colours[group.Colour] {
				t.Errorf("%d flows: %v is used twice", count, group.Colour)
			}
			colours[group.Colour] = true
			for _, member := range group.Members {
				members[member]++
			}
		}
		for i := range flows {
			if members[i] != 1 {
				t.Errorf("%d flows: flow %d is in %d groups", count, i, members[i])
			}
		}
	}
}
