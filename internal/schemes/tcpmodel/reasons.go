package tcpmodel

import "fairnet/scheme"

// rule is a way in which a window grows, as a sentence.
type rule string

const (
	unusedWindow   rule = "The flow did not fill its window, which therefore may not grow."
	slowStart      rule = "In slow start, each confirmed packet adds one, up to the threshold."
	firstSlowStart rule = "In the first slow start, each confirmed packet adds one, or less once HyStart sees the round trip rise."
	renoAvoidance  rule = "In congestion avoidance, each confirmed packet adds 1/window, which is one packet a round trip."
	renoFriendly   rule = "The cubic curve is below the window that Reno would have, so the window follows Reno's."
	cubicCurve     rule = "The window moves towards where the cubic curve will be in one round trip."
)

func (s *sender) explainStamp(packet scheme.Packet) {
	if s.recovery != nil {
		packet.Explain("Recovery allows %d packets in flight, and there are %d, so one more may go.", s.recovery.limit, len(s.flight))
		return
	}
	packet.Explain("The window is %.3f packets, with %d in flight, so one more may go.", s.window.size, len(s.flight))
}

func (s *sender) explainCut(answer scheme.Packet, before window, loss bool) {
	sign := "The congestion bit (ECN)"
	if loss {
		sign = "The loss"
	}
	answer.Explain("%s is the first sign of congestion since the last reduction, so the window falls from %.3f to %.3f packets, which becomes the threshold.",
		sign, before.size, s.window.size)
}
