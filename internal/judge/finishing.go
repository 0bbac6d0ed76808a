package judge

import (
	"fmt"
	"slices"

	"fairnet/internal/judge/transfers"
	"fairnet/result"
)

// spoilingLateness is the part of short transfers' times that the machine may make up.
const spoilingLateness = 0.05

// inspectTransfers looks for the machine's hand in completion times. Unlike rates they count in the
// whole run, not in second halves.
func (c *Collector) inspectTransfers(account *transfers.Account, packets *result.Packets) {
	if account.Summary == nil || c.setup.Tick == 0 {
		return
	}
	weigh := func(size, noticeable, limit float64) weight {
		switch {
		case size > limit:
			return spoils
		case size > noticeable:
			return warns
		}
		return harmless
	}
	c.troubles.note(lateTransfers, c.unlessAdmitted(weigh(account.Lateness, transfers.NoticeableLateness, spoilingLateness)), account.Lateness, func() string {
		return fmt.Sprintf("late processes made up %s of the times of the shorter transfers of %q", percent(account.Lateness), account.LateIn)
	})
	lost, limit := float64(packets.Dropped.Kernel)/float64(max(packets.Sent, 1)), gauges[kernelDrops].limit
	if paused := slices.ContainsFunc(c.troubled, func(t *socketTrack) bool { return len(t.pauses) > 0 }); !paused {
		c.troubles.note(kernelDrops, weigh(lost, limit/4, limit), lost, func() string {
			return fmt.Sprintf("the kernel dropped %s of the run's packets, which transfers had to send again", percent(lost))
		})
	}
}
