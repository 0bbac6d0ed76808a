package virtual

import (
	"context"
	"iter"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
)

// Starts rehearses a plan for as long as the caller takes its transfers, and yields them as they start.
// They come from the seed alone, so each has the same number in any run, on any net.
func Starts(ctx context.Context, p *plan.Plan) (iter.Seq[sample.Transfer], error) {
	timeline := p.Timeline(false)
	n, err := newNetwork(p, timeline, Options{})
	return func(yield func(sample.Transfer) bool) {
		for n.now < timeline.End() && ctx.Err() == nil && n.held() <= mostHeld && !n.shared.Guard.Failed() {
			n.runUntil(min(n.now.Add(stride), timeline.End()))
			for _, transfer := range n.shared.Report.Transfers {
				if transfer.Stage == sample.Started && !yield(transfer) {
					return
				}
			}
			n.shared.Report.Reset()
		}
	}, err
}
