package daemon

import (
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// shortSlice is the turn on a core that a daemon asks for. From Linux 6.12 on, a thread with short
// turns gets one soon after it wakes, even beside a busy program. It gets no more CPU in all, and
// asking needs no privilege.
const shortSlice = 300 * time.Microsecond

// askForShortSlices covers the threads that there are; new ones inherit it. Older kernels ignore it.
func askForShortSlices() {
	threads, _ := os.ReadDir("/proc/self/task")
	for _, thread := range threads {
		id, _ := strconv.Atoi(thread.Name())
		if attributes, err := unix.SchedGetAttr(id, 0); err == nil && attributes.Policy == unix.SCHED_NORMAL {
			attributes.Runtime = uint64(shortSlice)
			_ = unix.SchedSetAttr(id, attributes, 0)
		}
	}
}
