package machine

import (
	"sync"
	"time"

	"fairnet/internal/daemon/clock"
)

// Agenda does things in the order given, each no sooner than its time, and never holds up the giver.
type Agenda struct {
	mutex   sync.Mutex
	items   []item
	working bool
}

type item struct {
	at     clock.Monotonic
	action func()
}

// Do adds an action.
func (a *Agenda) Do(at clock.Monotonic, action func()) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.items = append(a.items, item{at, action}); !a.working {
		a.working = true
		go a.work()
	}
}

func (a *Agenda) work() {
	for {
		a.mutex.Lock()
		items := a.items
		a.items, a.working = nil, len(items) > 0
		a.mutex.Unlock()
		if len(items) == 0 {
			return
		}
		for _, item := range items {
			if now := clock.Now(); item.at > now {
				time.Sleep(item.at.Sub(now))
			}
			item.action()
		}
	}
}
