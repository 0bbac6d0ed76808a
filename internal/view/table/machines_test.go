package table

import (
	"fmt"
	"strings"
	"testing"

	"fairnet/result"
)

func TestALongListOfMachinesKeepsTheOneThatLostPackets(t *testing.T) {
	machines := make([]result.Machine, 100)
	for i := range machines {
		machines[i] = result.Machine{Name: fmt.Sprint("machine ", i+1), Node: fmt.Sprint("n\x1b", i/2), MTU: 1450, Received: 1000}
	}
	machines[70].Lost, machines[80].ClockError = 5, 90e-6
	var text strings.Builder
	writeMachines(&text, machines)
	for _, want := range []string{"100 machines on 50 nodes; clocks within 90µs", "100,000 packets crossed between them, 5 lost", "machine 71 ", "machine 81 ", "88 more machines"} {
		if !strings.Contains(text.String(), want) || strings.Contains(text.String(), "\x1b") {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
}
