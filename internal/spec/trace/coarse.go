package trace

import (
	"time"

	"fairnet/units"
)

// Coarse is the trace with its bursts evened out. A step shorter than grain is a burst, and no rate: some
// traces have one for each packet. Bursts, each with the gap before it, are gathered until they span a
// grain and carry least. Every other step stays as it is.
func (t *Trace) Coarse(grain time.Duration, least units.Size) *Trace {
	short := func(i int) bool {
		began, _ := t.before(i)
		return t.Ends[i].Sub(began) < grain
	}
	loose := func(i int) bool {
		_, before := t.before(i)
		return short(i) || float64(t.Bits[i]) == before && short((i+1)%len(t.Ends))
	}
	coarse := &Trace{}
	// gathered says that the last coarse step is of bursts, and can take a few more.
	gathered := false
	for i, end := range t.Ends {
		began, before := coarse.before(len(coarse.Ends))
		full := end.Sub(began) >= grain && float64(t.Bits[i])-before >= least.Bits()
		if loose(i) && !full && i+1 < len(t.Ends) && loose(i+1) {
			continue
		}
		if last := len(coarse.Ends) - 1; loose(i) && !full && gathered {
			coarse.Ends, coarse.Bits = coarse.Ends[:last], coarse.Bits[:last]
		}
		coarse.Ends, coarse.Bits, gathered = append(coarse.Ends, end), append(coarse.Bits, t.Bits[i]), loose(i)
	}
	return coarse
}
