package plan

import (
	"fmt"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
)

// warnOfScrambles says so if a scramble will do less than its name promises.
func (p *Plan) warnOfScrambles(warn func(topic, message string)) {
	if p.scrambles && registry.PortLacks[scheme.Scrambler](p.common.Algorithm) {
		warn("scramble", fmt.Sprintf("%s has no Scramble method, so a scramble makes its port lose its state, and plants no garbage", p.Scheme.Name))
	}
}
