package namespaces

import (
	"errors"
	"fmt"
	"net/netip"
)

// Loopback puts every node on 127.0.0.1.
func Loopback() Network { return At(netip.AddrFrom4([4]byte{127, 0, 0, 1})) }

// At puts every node on one of this machine's addresses.
func At(address netip.Addr) Network { return &loopback{newThreads(), address} }

type loopback struct {
	threads *threads
	address netip.Addr
}

func (l *loopback) Address(Node) netip.Addr { return l.address }

func (l *loopback) Enter(_ Node, f func() error) error { return l.threads.run(f) }

func (*loopback) OpenTunnel(tunnel Tunnel) (source, sink Device, err error) {
	return Device{}, Device{}, fmt.Errorf("flow %q is a tunnel, which needs hosts of its own; add --net netns", tunnel.Name)
}

func (*loopback) OpenHost(int) (Device, error) {
	return Device{}, errors.New("IP between hosts needs hosts of their own; add --net netns")
}

func (*loopback) OpenTCP(int, int) (Device, error) {
	return Device{}, errors.New("the kernel's TCP needs hosts of its own; add --net netns")
}

func (*loopback) Names() []Name { return nil }

func (l *loopback) Close() error {
	l.threads.close()
	return nil
}
