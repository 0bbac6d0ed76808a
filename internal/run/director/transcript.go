package director

import (
	"slices"
	"sync"

	"fairnet/internal/core/guard"
	"fairnet/units"
)

// Transcript gathers what a scheme has printed at every node, and how it failed. It is safe for concurrent use.
type Transcript struct {
	mutex   sync.Mutex
	lines   []string
	failure *guard.Failure
}

// Add takes one process's news.
func (t *Transcript) Add(news guard.News) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, line := range news.Lines {
		if len(t.lines) < guard.MostLines {
			t.lines = append(t.lines, line.String())
		} else if len(t.lines) == guard.MostLines {
			t.lines = append(t.lines, guard.LeftOut)
		}
	}
	// One failure may cause another in another process, and the news of that may come first.
	if news.Failure != nil && (t.failure == nil || news.Failure.At < t.failure.At) {
		t.failure = news.Failure
	}
}

// Lines is what has been printed so far.
func (t *Transcript) Lines() []string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return slices.Clip(t.lines)
}

// Failure is nil, or a *guard.Failure.
func (t *Transcript) Failure() error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.failure == nil {
		return nil
	}
	return t.failure
}

func (t *Transcript) failedAt() units.Time {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.failure == nil {
		return units.Never
	}
	return t.failure.At
}
