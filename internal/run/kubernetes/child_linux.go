package kubernetes

import (
	"os/exec"
	"runtime"
	"syscall"
)

// startChild starts a program that Ctrl-C does not reach, and that cannot outlive this one.
func startChild(command *exec.Cmd) (<-chan error, error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	started, ended := make(chan error), make(chan error, 1)
	go func() {
		// The kernel sends its signal when the thread that started the child ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := command.Start()
		if started <- err; err == nil {
			ended <- command.Wait()
		}
	}()
	return ended, <-started
}
