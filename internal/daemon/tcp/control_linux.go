package tcp

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// CheckControl says that the kernel lacks a congestion control, and which it has, or returns nil.
func CheckControl(name string) error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket)
	// Asking loads the control's module, for root. One that is only forbidden here is allowed in a lab's namespaces.
	err = unix.SetsockoptString(socket, unix.IPPROTO_TCP, unix.TCP_CONGESTION, name)
	if err == nil || errors.Is(err, unix.EPERM) {
		return nil
	}
	list, _ := os.ReadFile("/proc/sys/net/ipv4/tcp_available_congestion_control") // Every kernel has reno.
	has := slices.Compact(slices.Sorted(slices.Values(append(strings.Fields(string(list)), "reno"))))
	return fmt.Errorf("this kernel has no control %q, only %s; `sudo modprobe tcp_NAME` may add one", name, strings.Join(has, ", "))
}
