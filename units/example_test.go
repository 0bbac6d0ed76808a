package units_test

import (
	"fmt"
	"log"
	"time"

	"fairnet/units"
)

func Example() {
	rate, err := units.ParseRate("8Mbit/s")
	if err != nil {
		log.Fatal(err)
	}
	const packet units.Size = 1000
	fmt.Println(rate.TimeFor(packet))
	fmt.Println(rate.SizeIn(10 * time.Millisecond))
	fmt.Println(packet.Per(4 * time.Millisecond))
	// Output:
	// 1ms
	// 10kB
	// 2Mbit/s
}

func ExampleRate_Truncate() {
	fmt.Println(units.Rate(7e6).Truncate(2e6))
	// Output: 6Mbit/s
}
