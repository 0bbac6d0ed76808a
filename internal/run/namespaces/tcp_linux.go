package namespaces

import (
	"errors"
	"fmt"
	"net/netip"
	"os"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"fairnet/internal/core/inet"
)

// tcpDevice carries the flows that run the kernel's TCP. It holds the opening packets of that many.
const (
	tcpDevice = "tcp0"
	tcpQueue  = 20000
)

func (n *namespaces) OpenTCP(at, mtu int) (Device, error) {
	host := Node{Switch: at, Host: true}
	var namespace *os.File
	device, err := n.openDevice(host, tcpDevice, mtu, "the kernel's TCP", inet.ConnectionHere, func(link netlink.Link, descriptor int) (err error) {
		tuneHost()
		route := func(to netip.Prefix, features int) error {
			return netlink.RouteAdd(&netlink.Route{
				LinkIndex: link.Attrs().Index, Dst: subnet(to.Addr(), to.Bits()), Src: inet.ConnectionHere.AsSlice(),
				Scope: netlink.SCOPE_LINK, Features: features,
			})
		}
		namespace, err = os.Open("/proc/thread-self/ns/net")
		return errors.Join(err,
			unix.IoctlSetInt(descriptor, unix.TUNSETPERSIST, 1),
			netlink.LinkSetTxQLen(link, tcpQueue),
			route(inet.PlainPeers, 0), route(inet.MarkablePeers, unix.RTAX_FEATURE_ECN),
		)
	})
	if err != nil {
		namespace.Close()
		return Device{}, fmt.Errorf("give %s its device for TCP: %w", n.describe(host), err)
	}
	device.Namespace = namespace
	return device, nil
}
