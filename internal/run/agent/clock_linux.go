package agent

import "fairnet/internal/daemon/clock"

// own turns an instant on the lab's clock into one on this machine's.
func (*agent) own(at clock.Monotonic) clock.Monotonic { return at }
