package agent

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
)

// greetWithin covers a client's start, its login, and the agent's start.
const greetWithin = 30 * time.Second

// A machine's lead is leastLead, for the pauses of the programs that relay the stream, plus twice the
// slowest of a few round trips.
const (
	leastLead = 100 * time.Millisecond
	mostLead  = time.Second
	leadTrips = 4
)

// Connect greets the agent at each link as the program that gave our greeting, and numbers the machines
// from 1. Captures come back to a folder. If it fails, it closes every link.
func Connect(ctx context.Context, links []Link, ours Greeting, captureDir string) ([]*Remote, error) {
	var remotes []*Remote
	for i, link := range links {
		remotes = append(remotes, newRemote(link, fmt.Sprint("machine ", i+1), captureDir))
	}
	hangUp := func() {
		for _, r := range remotes {
			r.hangUp(errClosed)
		}
	}
	defer context.AfterFunc(ctx, hangUp)()
	var greeting errgroup.Group
	for _, r := range remotes {
		greeting.Go(func() error { return r.greet(ours) })
	}
	if err := errors.Join(greeting.Wait(), ctx.Err()); err != nil {
		hangUp()
		return nil, err
	}
	sharers := map[string]int{}
	for _, r := range remotes {
		r.description.Computer = cmp.Or(r.greeting.Computer, r.link.Node)
		sharers[r.description.Computer]++
	}
	for _, r := range remotes {
		r.description.Cores = float64(max(r.greeting.Cores, 1)) / float64(sharers[r.description.Computer])
	}
	return remotes, nil
}

func (r *Remote) greet(ours Greeting) (err error) {
	overdue := time.AfterFunc(greetWithin, func() { r.hangUp(fmt.Errorf("its agent said nothing for %v", greetWithin)) })
	reader := bufio.NewReaderSize(&r.stream, 64<<10)
	r.greeting, err = readGreeting(reader)
	if overdue.Stop(); errors.Is(err, errNoGreeting) {
		return fmt.Errorf("the image %s: %w", r.link.Image, err)
	} else if err != nil {
		r.hangUp(errors.New("its control stream did not open"))
		return r.Loss()
	}
	if err := ours.admits(r.greeting, r.link.Image); err != nil {
		return err
	}
	go r.listen(reader)
	go r.watch()
	var slowest time.Duration
	for range leadTrips {
		began := time.Now()
		if _, err := r.call(&Request{}); err != nil {
			return r.Loss()
		}
		slowest = max(slowest, time.Since(began))
	}
	r.description.Lead = min(leastLead+2*slowest, mostLead)
	return nil
}

// Doubt warns that the agent's code may not be ours, or is empty.
func (r *Remote) Doubt(ours Greeting) string {
	if r.greeting.Digest == ours.Digest {
		return ""
	}
	return fmt.Sprintf("the image %s holds another build of this program, and it is the image's code that runs; "+
		"if you have changed the code, make the image again", r.link.Image)
}
