// Package reason has the words that schemes share when they explain what they do to a packet.
package reason

import (
	"fmt"

	"fairnet/scheme"
	"fairnet/units"
)

// Say gives a reason that has no figures, if the packet is followed.
func Say(packet scheme.Packet, sentence string) {
	if packet.Explain != nil {
		packet.Explain("%s", sentence)
	}
}

// Rate writes a rate that may be unlimited.
func Rate(rate units.Rate) string {
	if !rate.Finite() {
		return "unlimited"
	}
	return rate.String()
}

// Lowered says what became of a field that can only fall.
func Lowered(before, after units.Rate) string {
	if after < before {
		return fmt.Sprintf("is lowered from %s to %s", Rate(before), Rate(after))
	}
	return "stays " + Rate(after)
}

// Count writes a number of things, such as "1 flow" or "3 flows".
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
