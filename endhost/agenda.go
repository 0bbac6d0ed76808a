package endhost

// agenda is a heap of sources, with the one that must act first on top.
type agenda []*source

func (a agenda) Len() int { return len(a) }

func (a agenda) Less(i, j int) bool { return a[i].wake < a[j].wake }

func (a agenda) Swap(i, j int) {
	a[i], a[j] = a[j], a[i]
	a[i].position, a[j].position = i, j
}

func (a *agenda) Push(item any) {
	s := item.(*source)
	s.position = len(*a)
	*a = append(*a, s)
}

// Pop completes heap.Interface. An idle source stays on the agenda, with a wake of Never.
func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
