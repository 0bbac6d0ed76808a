package experiments

import (
	"testing"

	"fairnet"
)

func TestWithinATenthOfMaxMinOnCharnysNetworks(t *testing.T) {
	for _, example := range []string{"charny-3", "charny-4", "charny-5"} {
		recording, err := fairnet.Record(t.Context(), example, fairnet.Options{Algorithm: "erica"})
		if err != nil {
			t.Fatal(err)
		}
		for _, epoch := range recording.Summary.Epochs {
			for name, flow := range epoch.Flows {
				if share := flow.Delivered / flow.Optimal; share < 0.9 || share > 1.1 {
					t.Errorf("%s from %gs: %s got %v of %v", example, epoch.Start, name, flow.Delivered, flow.Optimal)
				}
			}
		}
	}
}
