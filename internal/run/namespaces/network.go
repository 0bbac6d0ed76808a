// Package namespaces owns the place where a lab's sockets live: this machine's loopback, or a network
// namespace for each switch and each host, joined by veth pairs.
package namespaces

import (
	"errors"
	"net/netip"
	"os"
	"slices"
)

// Node is a switch, or the host that hangs off it.
type Node struct {
	Switch int
	Host   bool
}

// Layout is the shape of a network. Links and Hosts hold indexes into Switches.
type Layout struct {
	Switches []string
	Links    [][2]int
	Hosts    []int
}

// Tunnel is a pair of TUN devices, in the hosts of the switches Source and Sink.
type Tunnel struct {
	Name         string
	Source, Sink int
	MTU          int
}

// Network carries datagrams between nodes. A switch reaches itself, its host, its neighbours and
// their hosts; a host reaches its switch. All methods may be called at the same time.
type Network interface {
	// Address is where the node's UDP sockets bind.
	Address(Node) netip.Addr
	// Enter runs f on a thread inside the node's namespace, so the sockets and processes that f
	// makes belong there. The thread lives until Close, which makes Pdeathsig safe.
	Enter(node Node, f func() error) error
	// OpenTunnel returns the two devices: non-blocking, with a header for offloads before each packet. Closing one
	// removes its device. A name that is opened again keeps its addresses.
	OpenTunnel(Tunnel) (source, sink Device, err error)
	// OpenHost returns a device to which a switch's host routes the addresses of all other switches and
	// their hosts. It lasts as long as the host.
	OpenHost(at int) (Device, error)
	// OpenTCP returns a device to which a switch's host routes the connections of flows that run the
	// kernel's TCP. It lasts as long as the host.
	OpenTCP(at, mtu int) (Device, error)
	// Names lists what programs in the lab may call its nodes and its tunnels' ends. See Resolve.
	Names() []Name
	// Close lets go of the namespaces. Each vanishes with its last socket and process.
	Close() error
}

var errClosed = errors.New("the lab's network is closed")

// Device is a TUN device. File has the device's name, and Counters and Protocols are /proc/net/dev and
// /proc/net/snmp of its namespace. Only OpenTCP gives the Namespace itself.
type Device struct{ File, Counters, Protocols, Namespace *os.File }

// Files lists those that the device has.
func (d Device) Files() []*os.File {
	return slices.DeleteFunc([]*os.File{d.File, d.Counters, d.Protocols, d.Namespace}, func(file *os.File) bool { return file == nil })
}

// Close lets go of the device.
func (d Device) Close() (err error) {
	for _, file := range d.Files() {
		err = errors.Join(err, file.Close())
	}
	return err
}
