package userns

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"

	"fairnet/internal/run/interrupt"
)

// marker tells the child that it is one.
const marker = "FAIRNET_IN_USERNS"

var inside = takeMarker()

// takeMarker runs before main, so that the marker does not leak to other programs.
func takeMarker() bool {
	_, marked := os.LookupEnv(marker)
	_ = os.Unsetenv(marker)
	return marked
}

// Reexec runs the same command line again in a new user namespace, with the standard streams,
// and waits for it. The child gets each signal once, and dies if this process is killed.
// Call it before reading any input that cannot be read twice, and exit when it returns.
func Reexec() (exitCode int, err error) {
	if err := Check(); err != nil {
		return 1, err
	}
	program, err := os.Executable()
	if err != nil {
		return 1, err
	}
	child := &exec.Cmd{
		Path: program, Args: os.Args, Env: append(os.Environ(), marker+"=1"),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
		// In a session of its own, the child can use the terminal but gets no signals from it.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL},
	}
	Apply(child.SysProcAttr)
	signals := make(chan os.Signal, 8)
	// They stay caught, so that a late one cannot replace the child's exit status.
	signal.Notify(signals, append(interrupt.Signals(), syscall.SIGTSTP, syscall.SIGCONT)...)
	runtime.LockOSThread() // Pdeathsig fires when the starting thread ends
	defer runtime.UnlockOSThread()
	if err := child.Start(); err != nil {
		return 1, fmt.Errorf("start in a user namespace: %w", err)
	}
	ended := make(chan error, 1)
	go func() { ended <- child.Wait() }()
	for {
		select {
		case received := <-signals:
			forward(received, child.Process)
		case err := <-ended:
			if child.ProcessState == nil {
				return 1, err
			}
			if status := child.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
				return 128 + int(status.Signal()), nil
			}
			return child.ProcessState.ExitCode(), nil
		}
	}
}

func forward(received os.Signal, child *os.Process) {
	if received != syscall.SIGTSTP {
		_ = child.Signal(received)
		return
	}
	// The kernel ignores SIGTSTP for a process with no terminal to resume it.
	_ = child.Signal(syscall.SIGSTOP)
	_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
}
