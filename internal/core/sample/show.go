package sample

import (
	"fairnet/result"
	"fairnet/scheme"
)

// Show copies a port's newest samples into the form that views take.
func (p *Port) Show(socket *Socket, live *result.LivePort) {
	live.Sent, live.SentOutside, live.Queue, live.ECNMarks = p.Sent, p.SentOutside, p.Queue, p.ECNMarks
	live.Notices = p.Notices
	live.Advertised, live.Known, live.Marked = p.State.Advertised, p.State.Known, p.State.Marked
	live.Discipline, live.State = p.Discipline.String(), Named(p.State.Numbers)
	live.Dropped, live.Rejected = p.Dropped, socket.Rejected
	live.Dropped.Kernel += socket.Overflowed + socket.Unsent
}

// Named is a scheme's own numbers by name, or nil.
func Named(numbers []scheme.Number) map[string]float64 {
	if len(numbers) == 0 {
		return nil
	}
	named := make(map[string]float64, len(numbers))
	for _, number := range numbers {
		named[number.Name] = number.Value
	}
	return named
}
