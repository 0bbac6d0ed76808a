package agent

import (
	"context"
	"errors"
	"net/netip"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/run/survey"
	"fairnet/units"
)

// Surveyor is where the machine answers the other machines' questions, once it is open.
func (r *Remote) Surveyor() netip.AddrPort { return r.surveyor }

// Survey has the machine take its first measurements of the others, which must do so at the same time.
// It returns the limit towards each neighbour.
func (r *Remote) Survey(ctx context.Context, setup survey.Setup) (map[int]survey.Limit, error) {
	answer, err := r.callUntil(ctx, &Request{Survey: &setup})
	if err != nil {
		return nil, err
	} else if answer.Measured.Blocked != "" {
		return nil, errors.New(answer.Measured.Blocked)
	}
	return answer.Measured.Limits, nil
}

// Measure returns what the machine has measured since it was last asked, and the size of its control stream so far.
// An error beside a report says that UDP has stopped passing.
func (r *Remote) Measure() (*sample.Machine, units.Size, error) {
	answer, err := r.call(&Request{Measure: true})
	if err != nil {
		return nil, 0, err
	} else if answer.Measured.Blocked != "" {
		err = errors.New(answer.Measured.Blocked)
	}
	return &answer.Measured.Machine, units.Size(r.stream.read.Load() + r.stream.written.Load()), err
}

// FollowFirst keeps this computer's idea of the first machine's clock, until that machine's stream ends. From then
// on the machines take instants on this computer's clock, and pass them on as readings of that one.
//
// The stream is slower and less even than the pods' network, so the result is rougher than the machines' own. But the
// lab uses it only to act in good time: an instant that comes from it goes back through it unchanged.
func FollowFirst(remotes []*Remote) (*clock.Steering, error) {
	const firstExchanges = 8
	first, steering := remotes[0], new(clock.Steering)
	var estimator clock.Estimator
	exchange := func() error {
		asked := clock.Now()
		answer, err := first.call(&Request{})
		if err == nil {
			estimator.Add(clock.Exchange{Asked: asked, Heard: answer.Now, Answered: answer.Now, Back: clock.Now()})
		}
		return err
	}
	for range firstExchanges {
		if err := exchange(); err != nil {
			return nil, err
		}
	}
	steering.Steer(estimator.Correction(), clock.Now())
	for _, r := range remotes {
		r.steering = steering
	}
	go func() {
		for time.Sleep(pulse); exchange() == nil; time.Sleep(pulse) {
			steering.Steer(estimator.Correction(), clock.Now())
		}
	}()
	return steering, nil
}

// shared turns an instant on this computer's clock into one on the first machine's. It leaves 0, which means at once.
func (r *Remote) shared(at clock.Monotonic) clock.Monotonic {
	if at == 0 {
		return 0
	}
	return r.steering.Reference(at)
}
