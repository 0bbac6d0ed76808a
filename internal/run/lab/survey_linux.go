package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/daemon/crossing"
	"fairnet/internal/judge"
	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
	"fairnet/internal/run/survey"
	"fairnet/internal/spec"
	"fairnet/topology"
	"fairnet/units"
)

const (
	// blockedAfter is longer than a control stream may be silent, so that a machine that is cut off is named
	// by its own loss, and not by a neighbour.
	blockedAfter = 15 * time.Second
	measureEvery = 500 * time.Millisecond
)

// narrowest is the way between two machines that takes the smallest datagrams, among those that take no fragments.
type narrowest struct {
	survey.Limit
	from, to machine.Description
}

// surveyCluster has the machines measure each other, and describes them for the judge. It does nothing without a cluster.
func (l *Lab) surveyCluster(ctx context.Context) (machines []judge.Machine, err error) {
	s := l.site
	if len(s.remotes) == 0 {
		return nil, nil
	}
	limits, err := s.survey(ctx, l.plan.Scenario)
	if err != nil {
		return nil, err
	}
	for i, remote := range s.remotes {
		m := judge.Machine{Name: remote.Describe().Name, Node: remote.Describe().Node}
		for _, to := range slices.Sorted(maps.Keys(limits[i])) {
			limit := limits[i][to]
			if m.MTU = min(cmp.Or(m.MTU, limit.MTU), limit.MTU); !limit.Fragments && (s.narrowest == nil || limit.Whole < s.narrowest.Whole) {
				s.narrowest = &narrowest{limit, remote.Describe(), s.remotes[to].Describe()}
			}
		}
		machines = append(machines, m)
	}
	for id, place := range s.place {
		machines[place].Switches = append(machines[place].Switches, topology.SwitchID(id))
	}
	if err := l.checkSizes(); err != nil {
		return nil, err
	}
	s.steering, err = agent.FollowFirst(s.remotes)
	return machines, err
}

// survey returns the limit from each machine to each of its neighbours. It gives up at the first error.
func (s *site) survey(ctx context.Context, scenario *topology.Scenario) ([]map[int]survey.Limit, error) {
	token, setups := rand.Uint64(), make([]survey.Setup, len(s.remotes))
	for i, remote := range s.remotes {
		self := survey.Machine{Name: remote.Describe().String(), Address: remote.Surveyor()}
		for _, earlier := range setups[:i] {
			if earlier.Self.Address.Addr() == self.Address.Addr() {
				return nil, fmt.Errorf("%s and %s both have the address %v, and each needs its own", earlier.Self.Name, self.Name, self.Address.Addr())
			}
		}
		if setups[i] = (survey.Setup{Token: token, Patience: blockedAfter, Self: self, Neighbours: map[int]survey.Machine{}}); i > 0 {
			setups[i].Reference = &setups[0].Self
		}
	}
	for _, port := range scenario.Ports {
		if from, to := s.place[port.From], s.place[port.To]; from != to {
			setups[from].Neighbours[to] = setups[to].Self
		}
	}
	limits := make([]map[int]survey.Limit, len(s.remotes))
	surveying, over := errgroup.WithContext(ctx)
	for i, remote := range s.remotes {
		surveying.Go(func() (err error) {
			limits[i], err = remote.Survey(over, setups[i])
			return err
		})
	}
	return limits, surveying.Wait()
}

// checkSizes refuses a scenario whose packets cannot cross between the machines.
func (l *Lab) checkSizes() error {
	network := l.plan.Scenario.Network
	if reason := cmp.Or(l.site.tooLarge("packet_size", network.PacketSize), l.site.tooLarge("feedback_size", network.FeedbackSize)); reason != "" {
		return errors.New(reason)
	}
	for _, id := range slices.Sorted(maps.Keys(l.script.Flows)) {
		for _, change := range l.script.Flows[id].Changes {
			if reason := l.site.refuseSizes(change.Flow.Sizes); reason != "" {
				return fmt.Errorf("flow %q: %s", l.script.Flows[id].Name, reason)
			}
		}
	}
	return nil
}

// refuseSizes says why a flow's own sizes cannot cross between the machines, or is empty.
func (s *site) refuseSizes(sizes spec.Sizes) string {
	if sizes.Kind == spec.ExponentialSizes {
		return s.tooLarge("packet_sizes", spec.MaxPacketSize)
	}
	return s.tooLarge("packet_sizes", sizes.Max)
}

func (s *site) tooLarge(key string, size units.Size) string {
	n := s.narrowest
	if n == nil || size+crossing.Trailer <= n.Whole {
		return ""
	}
	return fmt.Sprintf("%s: packets of %d bytes cannot pass from %v to %v, where the MTU is %d and fragments do not arrive; keep them to %d bytes",
		key, size, n.from, n.to, n.MTU, n.Whole-crossing.Trailer)
}

// watchMachines passes each machine's measurements to the judge, until the lab ends.
func (l *Lab) watchMachines() {
	for place := range l.site.remotes {
		go func() {
			for l.running.Err() == nil {
				l.measure(place)
				time.Sleep(measureEvery)
			}
		}()
	}
}

func (l *Lab) measure(place int) {
	report, control, err := l.site.remotes[place].Measure()
	if report == nil {
		return // The site tells of the loss.
	}
	if l.director.Judge.AddMachine(place, max(l.clock.Now(), 0), report, control); err != nil {
		l.end(err)
	}
	for _, path := range report.Paths {
		l.site.noteTrip(2*path.Delay + path.Jitter)
	}
}

// measureLast completes the judge's figures, as the lab ends.
func (l *Lab) measureLast() {
	var all sync.WaitGroup
	for place := range l.site.remotes {
		all.Go(func() { l.measure(place) })
	}
	all.Wait()
}

func (s *site) noteTrip(trip time.Duration) {
	for longest := s.longestTrip.Load(); int64(trip) > longest && !s.longestTrip.CompareAndSwap(longest, int64(trip)); {
		longest = s.longestTrip.Load()
	}
}
