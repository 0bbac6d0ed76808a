package namespaces

import (
	"errors"
	"fmt"
	"os"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"fairnet/internal/core/inet"
)

// ipDevice is the name of a host's way to the others. It holds ipQueue packets, or 24 ms at 1 Gbit/s.
const (
	ipDevice = "ip0"
	ipQueue  = 2000
)

// hostSettings belong to the host's namespace alone. Where /proc/sys is read-only, the kernel's defaults stay.
var hostSettings = map[string]string{
	// The default buffers would hold a connection to 1 Gbit/s at a round trip of about 25 ms.
	"tcp_wmem": "4096 16384 67108864",
	"tcp_rmem": "4096 131072 134217728",
	// One connection must not start from what an earlier one learned, under other settings.
	"tcp_no_metrics_save": "1",
	// A second traceroute within a second would show stars for its last hop.
	"icmp_ratelimit": "0",
}

// tuneHost applies hostSettings to the thread's namespace.
func tuneHost() {
	for name, value := range hostSettings {
		_ = os.WriteFile("/proc/sys/net/ipv4/"+name, []byte(value), 0)
	}
}

func (n *namespaces) OpenHost(at int) (Device, error) {
	host := Node{Switch: at, Host: true}
	own, gateway := nodeAddress(host), nodeAddress(Node{Switch: at})
	device, err := n.openDevice(host, ipDevice, inet.MTU, "to other hosts", own, func(link netlink.Link, descriptor int) error {
		tuneHost()
		veth, err := netlink.LinkByName(n.interfaceName(host, Node{Switch: at}))
		if err != nil {
			return err
		}
		return errors.Join(
			// The device then goes with its namespace, in a batch, which is many times faster than on closing.
			unix.IoctlSetInt(descriptor, unix.TUNSETPERSIST, 1),
			netlink.LinkSetTxQLen(link, ipQueue),
			// The kernel filters strictly on an interface that has no address.
			netlink.AddrAdd(veth, &netlink.Addr{IPNet: single(own)}),
			filterLoosely(link), filterLoosely(veth),
			netlink.RouteAdd(&netlink.Route{
				LinkIndex: veth.Attrs().Index, Dst: subnet(gateway, switchBits), Src: own.AsSlice(),
				Gw: gateway.AsSlice(), Flags: unix.RTNH_F_ONLINK,
			}),
			netlink.RouteReplace(&netlink.Route{
				LinkIndex: link.Attrs().Index, Dst: subnet(own, allNodesBits), Src: own.AsSlice(), Scope: netlink.SCOPE_LINK,
			}),
		)
	})
	if err != nil {
		err = fmt.Errorf("give %s its IP device: %w", n.describe(host), err)
	}
	return device, err
}
