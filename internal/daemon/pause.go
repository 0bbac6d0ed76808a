package daemon

import "fairnet/units"

// pause is the scenario's latest pause of a port's switch. After a stall a port catches up, as if it had
// run on. After a pause it must not: what came meanwhile arrives at the end, and queues.
type pause struct {
	// until is units.Never before the lab has named it. The word comes while the process is stopped.
	from, until units.Time
}

// arrival is when a packet that came at some time counts as having arrived. The lab resumes a switch late
// by what is forgiven, so the time of reading less that, which is inferred, stands in for an end not yet named.
func (p pause) arrival(came, inferred units.Time) units.Time {
	if came < p.from {
		return came
	}
	return max(came, min(inferred, p.until))
}
