package decbit

import (
	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
)

func (s *source) explainStamp(packet scheme.Packet) {
	if packet.Control {
		packet.Explain("The source has no data to send, so it probes.")
		return
	}
	packet.Explain("The window is %s, with %d outstanding, so one more may go. Its congestion bit starts clear.",
		reason.Count(s.window.packets(), "packet"), s.flight.outstanding)
}

func (p *port) explain(packet scheme.Packet, flow *tally, v verdict) {
	average, level := p.queue.average(), p.shares.fairLevel()
	switch v {
	case uncongested:
		packet.Explain("The average queue is %.3f packets, which is not above the knee at 1, so the port sets no bit.", average)
	case unselected:
		packet.Explain("The average queue is %.3f packets, above the knee at 1, and selection is off, so the port sets the bit for every flow.", average)
	case overloaded:
		packet.Explain("The average queue is %.3f packets, above %d, so the port is overloaded and sets the bit for every flow.", average, overload)
	case greedy:
		packet.Explain("The average queue is %.3f packets, above the knee at 1. Over the last cycle and this one the flow has sent %s, "+
			"which reaches the fair level of %.2f, so the port sets the bit.", average, reason.Count(flow.count(), "packet"), level)
	case modest:
		packet.Explain("The average queue is %.3f packets, above the knee at 1. But over the last cycle and this one the flow has sent only %s, "+
			"below the fair level of %.2f, so the port sets no bit.", average, reason.Count(flow.count(), "packet"), level)
	}
	if packet.Congested {
		packet.Explain("An earlier port has set it already, and no port clears it.")
	}
}

func (w *window) explainDecision(explain func(string, ...any), size float64, cut bool) {
	switch {
	case cut:
		explain("That completes a window, in which %d of %d bits are set: at least half, so the window is multiplied by %g, but kept at 1 or more. "+
			"It goes from %.2f to %.2f.", w.congested, w.seen, decrease, w.size, size)
	case size < w.size+1:
		explain("That completes a window, in which %d of %d bits are set: under half, so the window may grow, to 1 more than the %d that were "+
			"outstanding at most. It goes from %.2f to %.2f.", w.congested, w.seen, w.mostOutstanding, w.size, size)
	default:
		explain("That completes a window, in which %d of %d bits are set: under half, so the window grows by 1, from %.2f to %.2f.",
			w.congested, w.seen, w.size, size)
	}
}
