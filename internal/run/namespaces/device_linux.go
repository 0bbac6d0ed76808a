package namespaces

import (
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const tunPath = "/dev/net/tun"

// CheckTunnels says why this user cannot make TUN devices, and what to do, or returns nil.
func CheckTunnels() error {
	descriptor, err := openTUN()
	if err != nil {
		return err
	}
	return unix.Close(descriptor)
}

func openTUN() (int, error) {
	descriptor, err := unix.Open(tunPath, unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	switch {
	case err == nil:
		return descriptor, nil
	case errors.Is(err, fs.ErrPermission):
		return 0, fmt.Errorf("%s is closed to this user; run as root, or open it with `sudo chmod 666 %[1]s`", tunPath)
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ENODEV):
		return 0, fmt.Errorf("%s is missing; run `sudo modprobe tun`, or give the container --device %[1]s", tunPath)
	}
	return 0, fmt.Errorf("open %s: %w", tunPath, err)
}

// openDevice makes a TUN device in a host and brings it up. Then route runs, in the host's namespace.
func (n *namespaces) openDevice(host Node, name string, mtu int, purpose string, address netip.Addr,
	route func(link netlink.Link, descriptor int) error,
) (device Device, err error) {
	err = n.Enter(host, func() error {
		// The device belongs to the namespace in which the file is opened.
		descriptor, err := openTUN()
		if err != nil {
			return err
		}
		link, err := createTUN(descriptor, name)
		if err == nil {
			err = configureTUN(link, mtu, purpose, address)
		}
		if err == nil {
			err = route(link, descriptor)
		}
		if err == nil {
			device.Counters, err = os.Open("/proc/thread-self/net/dev")
		}
		if err == nil {
			device.Protocols, err = os.Open("/proc/thread-self/net/snmp")
		}
		if err != nil {
			_, _ = unix.Close(descriptor), device.Close()
			return err
		}
		// Go's poller can watch the file only once it has a device.
		device.File = os.NewFile(uintptr(descriptor), link.Attrs().Name)
		return nil
	})
	return device, err
}

func createTUN(descriptor int, name string) (netlink.Link, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return nil, err
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI | unix.IFF_VNET_HDR)
	if err := unix.IoctlIfreq(descriptor, unix.TUNSETIFF, request); err != nil {
		return nil, fmt.Errorf("make a TUN device: %w", err)
	}
	return netlink.LinkByName(request.Name())
}

// mostSegments is the most packets that the kernel may hand over as one. A host's buffers hold twice that.
const mostSegments = 64

func configureTUN(link netlink.Link, mtu int, purpose string, address netip.Addr) error {
	if err := netlink.LinkSetMTU(link, mtu); err != nil {
		return fmt.Errorf("set an MTU of %d bytes: %w", mtu, err)
	}
	// Router solicitations would enter the network. This fails where there is no IPv6 to silence.
	_ = os.WriteFile("/proc/sys/net/ipv6/conf/"+link.Attrs().Name+"/disable_ipv6", []byte("1"), 0)
	return errors.Join(
		netlink.LinkSetAlias(link, alias(purpose)),
		netlink.LinkSetGSOMaxSegs(link, mostSegments),
		// The default discipline would be one more queue, whose drops the device does not count.
		netlink.QdiscReplace(&netlink.GenericQdisc{
			QdiscAttrs: netlink.QdiscAttrs{LinkIndex: link.Attrs().Index, Parent: netlink.HANDLE_ROOT}, QdiscType: "noqueue",
		}),
		netlink.AddrAdd(link, &netlink.Addr{IPNet: single(address)}),
		netlink.LinkSetUp(link),
	)
}
