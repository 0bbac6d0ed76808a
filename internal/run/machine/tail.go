package machine

// Tail keeps the start and the end of a process's output: a Go panic gives its cause first.
type Tail struct {
	start, end []byte
	cut        bool
}

const tailSize = 1024

func (t *Tail) Write(data []byte) (int, error) {
	room := min(tailSize-len(t.start), len(data))
	t.start, t.end = append(t.start, data[:room]...), append(t.end, data[room:]...)
	if excess := len(t.end) - tailSize; excess > 0 {
		t.end, t.cut = t.end[:copy(t.end, t.end[excess:])], true
	}
	return len(data), nil
}

func (t *Tail) String() string {
	if t.cut {
		return string(t.start) + "\n…\n" + string(t.end)
	}
	return string(t.start) + string(t.end)
}
