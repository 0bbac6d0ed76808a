package addresses

import (
	"io"
	"log"
	"syscall"
)

func init() {
	const reservation, unlimited = 1 << 32, ^uint64(0)
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == unlimited {
		return
	}
	output := log.Writer()
	log.SetOutput(io.Discard)
	// A soft limit may always be lowered, and raised again.
	_ = syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: min(limit.Cur, reservation), Max: limit.Max})
	Restore = func() {
		_ = syscall.Setrlimit(syscall.RLIMIT_AS, &limit)
		if log.Writer() == io.Discard {
			log.SetOutput(output)
		}
	}
}
