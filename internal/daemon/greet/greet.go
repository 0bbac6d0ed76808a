// Package greet lets daemons that were started by hand notice that a neighbour runs other settings.
// Each greets its neighbours with its own when it starts, and now and then after, and answers theirs.
package greet

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/schemes/registry"
	"fairnet/wire"
)

// The gap between two rounds of greetings doubles from firstGap to longestGap, since any may be lost.
// A neighbour that has missed three rounds has gone, or now runs a release that does not greet.
const (
	firstGap    = time.Second
	longestGap  = time.Minute
	forgetAfter = 3*longestGap + firstGap
)

// daemonKey tells which ports and hosts belong to one daemon. Its value is the daemon's first address.
const daemonKey = "daemon"

// Greeter is one daemon's side of the exchange. Its times are real, and count from any one instant.
// Differences may be called from any goroutine, and the rest from one.
type Greeter struct {
	ours []config.Setting
	// nextTo has the neighbours of each of the daemon's sockets, and names what they are called.
	nextTo         [][]config.Neighbour
	names          map[netip.AddrPort]string
	asking, answer []byte
	say            func(message string)
	due, gap       time.Duration

	mutex sync.Mutex
	// differing has the neighbours whose settings differ, by the value of their daemonKey.
	differing map[string]*difference
}

type difference struct {
	neighbour string
	keys      []string
	text      string
	heard     time.Duration
}

// New makes the greeter of a daemon, which tells its user through say.
func New(schemes registry.Registry, daemon *config.Daemon, say func(message string)) *Greeter {
	g := &Greeter{
		ours: daemon.Agreed(schemes), nextTo: daemon.NextTo(), names: map[netip.AddrPort]string{},
		say: say, gap: firstGap, differing: map[string]*difference{},
	}
	for _, neighbour := range slices.Concat(g.nextTo...) {
		g.names[neighbour.Address] = neighbour.Name
	}
	query := url.Values{daemonKey: {daemon.Addresses()[0].String()}}
	for _, setting := range g.ours {
		query.Set(setting.Key, setting.Value)
	}
	g.asking, g.answer = wire.Greeting{Ask: true, Settings: query.Encode()}.Encode(), wire.Greeting{Settings: query.Encode()}.Encode()
	return g
}

// Greet sends a round of greetings if one is due, and returns when the next is. Sockets are numbered
// as the config's Addresses.
func (g *Greeter) Greet(now time.Duration, send func(socket int, to netip.AddrPort, datagram []byte)) (next time.Duration) {
	if now < g.due {
		return g.due
	}
	for socket, neighbours := range g.nextTo {
		for _, neighbour := range neighbours {
			send(socket, neighbour.Address, g.asking)
		}
	}
	g.due, g.gap = now+g.gap, min(2*g.gap, longestGap)
	g.mutex.Lock()
	defer g.mutex.Unlock()
	maps.DeleteFunc(g.differing, func(_ string, d *difference) bool { return now-d.heard > forgetAfter })
	return g.due
}

// Hear takes a datagram from an address that the config names, and reports whether it was a
// greeting. The answer, if there is one, is for the caller to send back.
func (g *Greeter) Hear(now time.Duration, from netip.AddrPort, datagram []byte) (answer []byte, greeted bool) {
	var greeting wire.Greeting
	if !greeting.Decode(datagram) {
		return nil, false
	}
	theirs, err := url.ParseQuery(greeting.Settings)
	if err != nil {
		return nil, false
	}
	if name, known := g.names[from]; known {
		if news := g.note(theirs.Get(daemonKey), g.compare(name, theirs, now), from); news != "" {
			g.say(news)
		}
	}
	if greeting.Ask {
		answer = g.answer
	}
	return answer, true
}

// compare passes over the keys that only one side has: another algorithm's, or another release's.
func (g *Greeter) compare(neighbour string, theirs url.Values, now time.Duration) *difference {
	d := &difference{neighbour: neighbour, heard: now}
	var clauses []string
	for _, our := range g.ours {
		if their := theirs.Get(our.Key); theirs.Has(our.Key) && their != our.Value {
			d.keys = append(d.keys, our.Key)
			clauses = append(clauses, fmt.Sprintf("%s is %s there and %s here", our.Key, show(their), show(our.Value)))
		}
	}
	d.text = strings.Join(clauses, "; ")
	return d
}

func show(value string) string {
	if value == "" {
		return "not set"
	}
	return fmt.Sprintf("%.60q", value)
}

// note keeps what a daemon's greeting showed, and returns what is news to the user.
func (g *Greeter) note(daemon string, found *difference, from netip.AddrPort) (news string) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	known := g.differing[daemon]
	switch {
	case known != nil && known.text == found.text:
		known.heard = found.heard
	case known != nil && found.text == "":
		delete(g.differing, daemon)
		return fmt.Sprintf("the daemon of %s now runs the same settings", known.neighbour)
	case found.text != "" && (known != nil || len(g.differing) < len(g.names)):
		g.differing[daemon] = found
		return fmt.Sprintf("warning: the settings of %s at %v differ: %s. Rates will be wrong until both configs agree", found.neighbour, from, found.text)
	}
	return ""
}

// Differences lists the keys that differ now, by the name of a port or host of each such neighbour.
func (g *Greeter) Differences() map[string][]string {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	keys := map[string][]string{}
	for _, d := range slices.SortedFunc(maps.Values(g.differing), func(a, b *difference) int { return cmp.Compare(a.heard, b.heard) }) {
		keys[d.neighbour] = d.keys
	}
	return keys
}
