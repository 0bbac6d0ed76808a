package result

import "iter"

// Drops counts dropped packets by reason.
type Drops struct {
	Queue   int64 `json:"queue"`
	Loss    int64 `json:"loss"`
	Down    int64 `json:"down"`
	Corrupt int64 `json:"corrupt"`
	Policed int64 `json:"policed"`
	Scheme  int64 `json:"scheme"`
	Killed  int64 `json:"killed"`
	Kernel  int64 `json:"kernel"`
	// Source is dropped before a flow's first port, and Discipline by a port's queue discipline.
	Source     int64 `json:"source"`
	Discipline int64 `json:"discipline"`
	// Unfinished was still held when the run ended.
	Unfinished int64 `json:"unfinished"`
	// BetweenMachines was lost by the real network, in a run that is spread over several machines.
	BetweenMachines int64 `json:"between_machines,omitempty"`
}

// All yields each reason, under its name in JSON, with its count. Like JSON, it leaves out between_machines if that is 0.
func (d Drops) All() iter.Seq2[string, int64] {
	return func(yield func(string, int64) bool) {
		_ = yield("queue", d.Queue) && yield("loss", d.Loss) && yield("down", d.Down) &&
			yield("corrupt", d.Corrupt) && yield("policed", d.Policed) && yield("scheme", d.Scheme) &&
			yield("killed", d.Killed) && yield("kernel", d.Kernel) && yield("source", d.Source) &&
			yield("discipline", d.Discipline) && yield("unfinished", d.Unfinished) &&
			(d.BetweenMachines == 0 || yield("between_machines", d.BetweenMachines))
	}
}

// Total sums every reason.
func (d Drops) Total() (total int64) {
	for _, count := range d.All() {
		total += count
	}
	return total
}

// Plus adds other, reason by reason.
func (d Drops) Plus(other Drops) Drops {
	return Drops{
		Queue: d.Queue + other.Queue, Loss: d.Loss + other.Loss, Down: d.Down + other.Down,
		Corrupt: d.Corrupt + other.Corrupt, Policed: d.Policed + other.Policed,
		Scheme: d.Scheme + other.Scheme, Killed: d.Killed + other.Killed, Kernel: d.Kernel + other.Kernel,
		Source: d.Source + other.Source, Discipline: d.Discipline + other.Discipline, Unfinished: d.Unfinished + other.Unfinished,
		BetweenMachines: d.BetweenMachines + other.BetweenMachines,
	}
}
