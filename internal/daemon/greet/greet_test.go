package greet

import (
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/schemes/registry"
)

const switches = `
switches:
  - {name: a, host: "127.0.0.1:1", links: [{label: 0, to: b, out: "127.0.0.1:2", in: "127.0.0.1:3"}]}
  - {name: b, links: [{label: 0, to: a, out: "127.0.0.1:3", in: "127.0.0.1:2"}]}
`

const (
	host  = "hosts: [{switch: a}]\n"
	ports = "ports: [{id: 0, from: a, to: b, capacity: 1Mbit/s}, {id: 1, from: b, to: a, capacity: 1Mbit/s}]\n"
)

type daemon struct {
	*Greeter
	addresses []netip.AddrPort
	said      []string
}

func newDaemon(t *testing.T, text string) *daemon {
	t.Helper()
	c, err := config.Parse(registry.Registry{}, "test.yaml", []byte(switches+text))
	if err != nil {
		t.Fatal(err)
	}
	d := &daemon{addresses: c.Addresses()}
	d.Greeter = New(registry.Registry{}, c, func(message string) { d.said = append(d.said, message) })
	return d
}

// greet has a daemon greet another, which answers. With nil, the greetings are lost.
func (d *daemon) greet(now time.Duration, other *daemon) (next time.Duration) {
	return d.Greet(now, func(socket int, to netip.AddrPort, datagram []byte) {
		if other != nil {
			answer, _ := other.Hear(now, d.addresses[socket], datagram)
			d.Hear(now, to, answer)
		}
	})
}

func TestBothSidesNameEachDifferenceOnce(t *testing.T) {
	for _, c := range []struct{ ours, theirs, want string }{
		{"", "algorithm: gmm", `algorithm is "gmm" there and "charny" here.`},
		{"slowdown: 2", "police: true", `slowdown is "1" there and "2" here; police is "true" there and "false" here.`},
		{"", "control_interval: 50ms", `control_interval is "50ms" there and "20ms" here.`},
		{"algorithm: rcp", "algorithm: rcp\nparameters: {alpha: 0.25}", `rcp:alpha is "0.25" there`},
	} {
		h, p := newDaemon(t, host+c.ours), newDaemon(t, ports+c.theirs)
		h.greet(0, p)
		p.greet(0, h)
		h.greet(time.Hour, p)
		if len(h.said) != 1 || len(p.said) != 1 || !strings.Contains(h.said[0], c.want) || !strings.Contains(p.said[0], "host a at 127.0.0.1:1") {
			t.Errorf("with %q, the host said %q and the ports %q", c.theirs, h.said, p.said)
		}
	}
}

func TestSettingsThatAgreeAreNotMentioned(t *testing.T) {
	pairs := [][2]string{{"tick: 2ms\npacket_size: 1.2kB", "flow_timeout: 1000ms"}, {"algorithm: rcp\nparameters: {alpha: 25%}", "algorithm: rcp\nparameters: {alpha: 0.250}"}}
	for _, d := range (registry.Registry{}).Emulated() {
		pairs = append(pairs, [2]string{"algorithm: " + d.Name, "algorithm: " + d.Name})
	}
	for _, pair := range pairs {
		h, p := newDaemon(t, host+pair[0]), newDaemon(t, ports+pair[1])
		if h.greet(0, p); len(h.said)+len(p.said) > 0 {
			t.Errorf("%q: %q, %q", pair, h.said, p.said)
		}
	}
}

func TestADifferenceIsFoundAfterLossAndEndsWithItsCause(t *testing.T) {
	h, wrong := newDaemon(t, host), newDaemon(t, ports+"seed: 2")
	h.greet(h.greet(0, nil), wrong)
	if got := h.Differences(); !reflect.DeepEqual(got, map[string][]string{"port b>a": {"seed"}}) {
		t.Errorf("differences: %v", got)
	}
	newDaemon(t, ports).greet(2*time.Second, h)
	if len(h.Differences()) != 0 || len(h.said) != 2 || !strings.Contains(h.said[1], "now runs the same") {
		t.Errorf("after a restart: %v, %q", h.Differences(), h.said)
	}
	wrong.greet(3*time.Second, h)
	if h.greet(5*time.Minute, nil); len(h.Differences()) != 0 || len(h.said) != 3 {
		t.Errorf("after a silence: %v, %q", h.Differences(), h.said)
	}
}
