package scheme

import (
	"iter"

	"fairnet/wire"
)

// Table holds an entry for each flow. Unlike a map it iterates in a repeatable order, so sums over
// it round alike in every run. Its zero value is empty, and entries never move in memory.
type Table[Entry any] struct {
	index map[wire.FlowID]*tableRow[Entry]
	rows  []*tableRow[Entry]
	// recent spares the map lookup for a few flows, and within a train of one flow's packets.
	recent [recentRows]*tableRow[Entry]
}

const recentRows = 8

type tableRow[Entry any] struct {
	flow     wire.FlowID
	position int32
	entry    Entry
}

// Len is the number of entries.
func (t *Table[Entry]) Len() int { return len(t.rows) }

// Get returns the flow's entry, or nil.
func (t *Table[Entry]) Get(flow wire.FlowID) *Entry {
	recent := &t.recent[flow%recentRows]
	if *recent == nil || (*recent).flow != flow {
		if *recent = t.index[flow]; *recent == nil {
			return nil
		}
	}
	return &(*recent).entry
}

// Ensure returns the flow's entry, and whether it had to add a zero one.
func (t *Table[Entry]) Ensure(flow wire.FlowID) (entry *Entry, added bool) {
	if entry := t.Get(flow); entry != nil {
		return entry, false
	}
	if t.index == nil {
		t.index = map[wire.FlowID]*tableRow[Entry]{}
	}
	row := &tableRow[Entry]{flow: flow, position: int32(len(t.rows))}
	t.index[flow], t.rows, t.recent[flow%recentRows] = row, append(t.rows, row), row
	return &row.entry, true
}

// Delete removes the flow's entry and returns it, or nil if there was none.
func (t *Table[Entry]) Delete(flow wire.FlowID) *Entry {
	row := t.index[flow]
	if row == nil {
		return nil
	}
	last := len(t.rows) - 1
	t.rows[last].position = row.position
	t.rows[row.position] = t.rows[last]
	t.rows[last] = nil
	t.rows, t.recent[flow%recentRows] = t.rows[:last], nil
	delete(t.index, flow)
	return &row.entry
}

// All yields every entry. The loop may delete the entry that it was just given.
func (t *Table[Entry]) All() iter.Seq2[wire.FlowID, *Entry] {
	return func(yield func(wire.FlowID, *Entry) bool) {
		for i := 0; i < len(t.rows); {
			row := t.rows[i]
			if !yield(row.flow, &row.entry) {
				return
			}
			if i < len(t.rows) && t.rows[i] == row {
				i++
			}
		}
	}
}
