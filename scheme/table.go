package scheme

import (
	"iter"

	"fairnet/wire"
)

// Table holds an entry for each flow. Unlike a map it iterates in a repeatable order, so sums over
// it round alike in every run. Its zero value is empty, and entries never move in memory.
type Table[Entry any] struct {
	// buckets lead to chains of rows. There are a power of two of them, and no fewer than rows. A map would
	// take more memory, and among thousands of flows miss the cache once more for each packet.
	buckets []*tableRow[Entry]
	rows    []*tableRow[Entry]
}

type tableRow[Entry any] struct {
	flow     wire.FlowID
	position int32
	next     *tableRow[Entry]
	entry    Entry
}

// Len is the number of entries.
func (t *Table[Entry]) Len() int { return len(t.rows) }

// bucket multiplies by the golden ratio, which spreads numbers that count up more evenly than chance would.
func (t *Table[Entry]) bucket(flow wire.FlowID) **tableRow[Entry] {
	return &t.buckets[uint64(uint32(flow)*0x9e3779b9)*uint64(len(t.buckets))>>32]
}

// Get returns the flow's entry, or nil.
func (t *Table[Entry]) Get(flow wire.FlowID) *Entry {
	if len(t.rows) == 0 {
		return nil
	}
	for row := *t.bucket(flow); row != nil; row = row.next {
		if row.flow == flow {
			return &row.entry
		}
	}
	return nil
}

// Ensure returns the flow's entry, and whether it had to add a zero one.
func (t *Table[Entry]) Ensure(flow wire.FlowID) (entry *Entry, added bool) {
	if entry := t.Get(flow); entry != nil {
		return entry, false
	}
	if len(t.rows) == len(t.buckets) {
		t.buckets = make([]*tableRow[Entry], max(2*len(t.rows), 8))
		for _, row := range t.rows {
			t.chain(row)
		}
	}
	row := &tableRow[Entry]{flow: flow, position: int32(len(t.rows))}
	t.chain(row)
	t.rows = append(t.rows, row)
	return &row.entry, true
}

func (t *Table[Entry]) chain(row *tableRow[Entry]) {
	first := t.bucket(row.flow)
	row.next, *first = *first, row
}

// Delete removes the flow's entry and returns it, or nil if there was none.
func (t *Table[Entry]) Delete(flow wire.FlowID) *Entry {
	if t.Get(flow) == nil {
		return nil
	}
	link := t.bucket(flow)
	for (*link).flow != flow {
		link = &(*link).next
	}
	row, last := *link, len(t.rows)-1
	*link, row.next = row.next, nil
	t.rows[last].position = row.position
	t.rows[row.position] = t.rows[last]
	t.rows[last] = nil
	t.rows = t.rows[:last]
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
