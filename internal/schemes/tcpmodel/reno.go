package tcpmodel

// reno is section 3.1 of RFC 5681.
type reno struct{}

func (reno) grow(w *window, a arrival) rule {
	switch {
	case a.unused:
		return unusedWindow
	case w.slowStart():
		w.size = min(w.size+a.packets, w.threshold)
		return slowStart
	}
	w.size += w.partOf(a.packets)
	return renoAvoidance
}

func (reno) backOff(size float64, _ bool) float64 { return size / 2 }
