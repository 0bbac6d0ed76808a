package tcp

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"sync"

	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"

	"fairnet/internal/core/inet"
	"fairnet/wire"
)

// Host is the sockets of one host's namespace.
type Host struct {
	namespace netns.NsHandle
	// fail takes the errors that no flow could go on after.
	fail func(error)

	mutex     sync.Mutex
	controls  map[wire.FlowID]string
	receivers map[wire.FlowID]*os.File
}

// Listen takes over the descriptor of a namespace, and accepts connections there for as long as the process lives.
func Listen(namespace int, fail func(error)) (*Host, error) {
	h := &Host{namespace: netns.NsHandle(namespace), fail: fail, controls: map[wire.FlowID]string{}, receivers: map[wire.FlowID]*os.File{}}
	socket, err := h.socket()
	if err == nil {
		err = errors.Join(
			// A socket that began under a control that paces, as the machine's default may, would pace for ever.
			unix.SetsockoptString(socket, unix.IPPROTO_TCP, unix.TCP_CONGESTION, "reno"),
			unix.Bind(socket, &unix.SockaddrInet4{Addr: inet.ConnectionHere.As4(), Port: inet.DiscardPort}),
			unix.Listen(socket, mostWaiting),
		)
	}
	if err != nil {
		return nil, fmt.Errorf("listen for the kernel's TCP: %w", err)
	}
	go h.accept(os.NewFile(uintptr(socket), "listener"))
	return h, nil
}

const (
	mostWaiting = 1 << 16
	// longestTTL lasts for a route of any length.
	longestTTL = 255
)

// socket makes one in the host's namespace, which need not be the process's: a process may run many hosts.
func (h *Host) socket() (int, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := netns.Get()
	if err != nil {
		return 0, err
	}
	defer home.Close()
	if err := netns.Set(h.namespace); err != nil {
		return 0, err
	}
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err = errors.Join(err, netns.Set(home)); err != nil {
		return 0, err
	}
	return socket, errors.Join(
		unix.SetsockoptInt(socket, unix.IPPROTO_IP, unix.IP_TTL, longestTTL),
		// Closing then stops a flow at once, whatever it had yet to send.
		unix.SetsockoptLinger(socket, unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1}),
	)
}

func (h *Host) accept(listener *os.File) {
	raw, err := listener.SyscallConn()
	for err == nil {
		var socket int
		var peer unix.Sockaddr
		waitErr := raw.Read(func(listener uintptr) bool {
			socket, peer, err = unix.Accept4(int(listener), unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
			return !errors.Is(err, unix.EAGAIN)
		})
		if errors.Is(err, unix.ECONNABORTED) {
			err = waitErr
		} else if err = errors.Join(err, waitErr); err == nil {
			err = h.receive(inet.ConnectionFlow(netip.AddrFrom4(peer.(*unix.SockaddrInet4).Addr)), socket)
		}
	}
	h.fail(explain(fmt.Errorf("accept a connection: %w", err)))
}

func explain(err error) error {
	if errors.Is(err, unix.EMFILE) {
		return fmt.Errorf("%w; each flow of the kernel's TCP takes a socket, so raise the limit with `ulimit -n`", err)
	}
	return err
}

const (
	// readAfter bytes wake a receiver.
	readAfter = 128 << 10
	// widestWindow is more than the kernel grants.
	widestWindow = 1 << 30
)

// receive replaces a flow's earlier connection, whose reset may have been lost.
func (h *Host) receive(flow wire.FlowID, socket int) error {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	err := errors.Join(
		// The kernel widens a receive buffer to hold its low-water mark, and leaves it so. SO_RCVBUF would be
		// cut down to a limit of the whole machine, and tuning it as the rate grows would hold slow start back.
		unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_RCVLOWAT, widestWindow),
		unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_RCVLOWAT, readAfter),
	)
	if control := h.controls[flow]; control != "" {
		err = errors.Join(err, unix.SetsockoptString(socket, unix.IPPROTO_TCP, unix.TCP_CONGESTION, control))
	}
	h.receivers[flow].Close() // Closing a nil file does nothing.
	h.receivers[flow] = os.NewFile(uintptr(socket), "receiver")
	go discard(h.receivers[flow])
	return err
}

// discard reads until the connection ends. MSG_TRUNC spares the copy, so all receivers can name one buffer.
func discard(receiver *os.File) {
	defer receiver.Close()
	if raw, err := receiver.SyscallConn(); err == nil {
		_ = raw.Read(func(socket uintptr) bool { // It fails only once the file is closed.
			for {
				if count, _, err := unix.Recvfrom(int(socket), zeros[:], unix.MSG_TRUNC); count <= 0 {
					return !errors.Is(err, unix.EAGAIN)
				}
			}
		})
	}
}

// Expect names the control for a flow's next connection to this host.
func (h *Host) Expect(flow wire.FlowID, control string) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.controls[flow] = control
}

// Forget ends a flow's connection to this host.
func (h *Host) Forget(flow wire.FlowID) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.receivers[flow].Close()
	delete(h.receivers, flow)
	delete(h.controls, flow)
}
