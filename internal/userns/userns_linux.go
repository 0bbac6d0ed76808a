package userns

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// Needed reports whether this process lacks the privilege to make network namespaces.
func Needed() bool {
	if inside {
		return false
	}
	const wanted = 1<<unix.CAP_SYS_ADMIN | 1<<unix.CAP_NET_ADMIN
	var sets [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0])
	return err != nil || sets[0].Effective&wanted != wanted
}

// Check says why this user cannot make network namespaces in a user namespace, and what to do, or
// returns nil.
func Check() error {
	// A child makes both, and then looks for a program that cannot exist. It has to use its
	// privilege, since AppArmor may grant the user namespace and nothing in it.
	attributes := &syscall.SysProcAttr{Unshareflags: unix.CLONE_NEWNET}
	Apply(attributes)
	err := (&exec.Cmd{Path: "/dev/null/none", SysProcAttr: attributes}).Run()
	if errors.Is(err, unix.ENOTDIR) {
		return nil
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
	}
	if errors.Is(err, unix.ENOSPC) {
		err = errors.New("none are left under the limit")
	}
	return fmt.Errorf("user namespaces are forbidden here (%w), and --net netns needs one; %s", err, Remedy())
}

// Apply makes a process start as root of a new user namespace, with this user's rights outside it.
func Apply(attributes *syscall.SysProcAttr) {
	attributes.Cloneflags |= unix.CLONE_NEWUSER
	attributes.UidMappings = []syscall.SysProcIDMap{{ContainerID: 0, HostID: os.Geteuid(), Size: 1}}
	attributes.GidMappings = []syscall.SysProcIDMap{{ContainerID: 0, HostID: os.Getegid(), Size: 1}}
}
