package fairnet_test

import (
	"context"
	"fmt"
	"log"

	"fairnet"
	"fairnet/scheme"
)

func ExampleRun() {
	summary, err := fairnet.Run(context.Background(), "parking-lot", fairnet.Options{Algorithm: "gmm"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Passed(), summary.Epochs[0].Flows["long"].Allowed)
	// Output: true 2Mbit/s
}

func ExampleRecord() {
	const scenario = `
duration: 1s
algorithm: gmm
links: [{between: [a, b], capacity: 10Mbit/s, utilization: 80%, delay: 5ms}]
flows: [{name: early, from: a, to: b}, {name: late, from: a, to: b, start: 500ms}]`
	recording, err := fairnet.Record(context.Background(), "two flows", fairnet.Options{Text: []byte(scenario)})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range recording.Flows[0].Allowed {
		if step.Rate > 0 {
			fmt.Println(step.Rate)
		}
	}
	// Output:
	// 8Mbit/s
	// 4Mbit/s
}

// myScheme stands for a descriptor of your own. Package scheme has a whole one.
var myScheme *scheme.Descriptor

// This is the whole of a program's main function.
func ExampleMain() {
	fairnet.Main(myScheme)
}

func ExampleServeIfDaemon() {
	fairnet.ServeIfDaemon(myScheme)

	summary, err := fairnet.Run(context.Background(), "charny-4", fairnet.Options{
		Net: fairnet.Loopback, Schemes: []*scheme.Descriptor{myScheme}, Algorithm: myScheme.Name,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Passed())
}
