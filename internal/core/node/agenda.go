package node

import "fairnet/units"

// Agenda says which of many items, numbered from 0, is due first. Ties go to the lowest number.
//
// It is a tournament. A change replays the matches on the way from one leaf to the root, and that way is
// known in advance. A heap's way turns on each comparison, which the processor mostly guesses wrong.
type Agenda struct {
	// tree[1] is the root, and tree[i] the earlier of tree[2i] and tree[2i+1]. The second half is the leaves.
	tree  []appointment
	items int
}

type appointment struct {
	at   units.Time
	item int
}

// Add makes a new item, which is never due, and returns its number.
func (a *Agenda) Add() int {
	if a.items == len(a.tree)/2 {
		a.grow()
	}
	a.items++
	return a.items - 1
}

func (a *Agenda) grow() {
	leaves := max(2*a.items, 1)
	tree := make([]appointment, 2*leaves)
	for item := copy(tree[leaves:], a.tree[a.items:]); item < leaves; item++ {
		tree[leaves+item] = appointment{units.Never, item}
	}
	for place := leaves - 1; place > 0; place-- {
		if tree[place] = tree[2*place]; tree[2*place+1].at < tree[place].at {
			tree[place] = tree[2*place+1]
		}
	}
	a.tree = tree
}

// First is the item that is due first, and when. With no items that is Never.
func (a *Agenda) First() (item int, at units.Time) {
	if len(a.tree) < 2 {
		return 0, units.Never
	}
	return a.tree[1].item, a.tree[1].at
}

// Set changes when an item is due, which is at most Never.
func (a *Agenda) Set(item int, at units.Time) {
	tree := a.tree
	place := uint(len(tree)/2 + item)
	if at = min(at, units.Never); tree[place].at == at {
		return
	}
	tree[place].at = at
	for place > 1 {
		// The rival of an odd place has the lower numbers, and so wins a tie.
		if rival := tree[place^1]; rival.at < at+units.Time(place&1) {
			at, item = rival.at, rival.item
		}
		place /= 2
		tree[place] = appointment{at, item}
	}
}
