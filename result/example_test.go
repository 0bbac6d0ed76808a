package result_test

import (
	"encoding/json"
	"fmt"
	"log"

	"fairnet/result"
)

// A Summary reads what `fairnet run --json` prints. A verdict is nil where there was too little to judge.
func ExampleSummary() {
	const printed = `{"epochs": [
		{"start_s": 0, "fair": true, "flows": {"f": {"optimal_bps": 4000000, "delivered_bps": 3990000}}},
		{"start_s": 2, "fair": null, "unjudged": "no_flows"}]}`
	var summary result.Summary
	if err := json.Unmarshal([]byte(printed), &summary); err != nil {
		log.Fatal(err)
	}
	for _, epoch := range summary.Epochs {
		if epoch.Fair == nil {
			fmt.Println("no verdict:", epoch.Unjudged)
			continue
		}
		fmt.Println("fair:", *epoch.Fair, epoch.Flows["f"].Delivered, "of", epoch.Flows["f"].Optimal)
	}
	// Output:
	// fair: true 3.99Mbit/s of 4Mbit/s
	// no verdict: no_flows
}

func ExampleJain() {
	fmt.Println(result.Jain([]float64{1, 1}), result.Jain([]float64{3, 1}))
	// Output: 1 0.8
}
