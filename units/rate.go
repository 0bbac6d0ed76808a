package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// maxRate keeps sums of rates finite and exact enough.
const maxRate = 1e18

// ParseRate reads a rate such as 8Mbit/s, 8Mbps, 8mbit, 8Mb/s or 1MB/s, or "none" for Unlimited.
func ParseRate(text string) (Rate, error) {
	if word := strings.TrimSpace(text); strings.EqualFold(word, "none") || strings.EqualFold(word, "unlimited") {
		return Unlimited, nil
	}
	q, err := split(text, "10Mbit/s")
	if err != nil {
		return 0, err
	}
	if q.unit == "" {
		return 0, q.bare(likelyRateUnit(q))
	}
	unit, perSecond := cutSuffixFold(strings.ReplaceAll(q.unit, " ", ""), "/second", "/sec", "/s", "ps")
	prefix, bits, letter := cutDataUnit(unit)
	value, known := q.prefixed(prefix)
	switch {
	case !known || bits == 0:
		return 0, q.unknownUnit("bit/s, kbit/s, Mbit/s or Gbit/s")
	case letter && ambiguous(prefix, q.unit):
		return 0, fmt.Errorf("%s is %w: it means bits to most people and bytes to tc; write %s%sbit/s or %[3]s%[4]sB/s",
			Quote(text), ErrAmbiguous, q.number, properPrefix(prefix))
	case !perSecond && (letter || bits == 8):
		return 0, fmt.Errorf("%s is a size, not a rate; write %s%s/s", Quote(text), q.number, q.unit)
	case value*bits > maxRate:
		return 0, q.tooLarge()
	}
	return Rate(value * bits), nil
}

func likelyRateUnit(q quantity) string {
	if q.shifted(0) >= 10_000 {
		return "bit/s"
	}
	return "Mbit/s"
}

// cutDataUnit cuts "bit", "byte", "b" or "B" from a unit. It gives the bits in one of them, or 0
// if there is none, and whether only the case of a letter told them apart.
func cutDataUnit(unit string) (prefix string, bits float64, letter bool) {
	if prefix, ok := cutSuffixFold(unit, "bits", "bit"); ok {
		return prefix, 1, false
	}
	if prefix, ok := cutSuffixFold(unit, "bytes", "byte"); ok {
		return prefix, 8, false
	}
	if prefix, ok := strings.CutSuffix(unit, "b"); ok {
		return prefix, 1, true
	}
	if prefix, ok := strings.CutSuffix(unit, "B"); ok {
		return prefix, 8, true
	}
	return unit, 0, false
}

// ambiguous reports whether a unit was typed with no regard to case, so that b and B say nothing.
func ambiguous(prefix, unit string) bool {
	return strings.HasSuffix(unit, "S") || prefix != "" && strings.ContainsAny(prefix[:1], "mgt")
}

func properPrefix(prefix string) string {
	if strings.EqualFold(prefix, "k") {
		return "k"
	}
	return strings.Replace(strings.ToUpper(prefix), "I", "i", 1)
}

// String is short, for people: "9.5Mbit/s", or "none".
func (r Rate) String() string {
	if r == Unlimited {
		return "none"
	}
	return short(float64(r), "bit/s")
}

// Exact is text that ParseRate reads back to the very same rate.
func (r Rate) Exact() string {
	if back, err := ParseRate(r.String()); err == nil && back == r {
		return r.String()
	}
	return strconv.FormatFloat(float64(r), 'f', -1, 64) + "bit/s"
}

// Truncate rounds r down to a whole multiple of step, or leaves it if step is 0. A rate that falls
// short of a multiple only by rounding counts as that multiple.
func (r Rate) Truncate(step Rate) Rate {
	if step == 0 {
		return r
	}
	const slack = 1e-12
	return Rate(math.Floor(float64(r/step)*(1+slack))) * step
}
