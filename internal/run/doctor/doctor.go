// Package doctor finds out what this machine, or a cluster, allows fairnet to do, and what to do about
// the rest. It leaves nothing behind.
package doctor

import (
	"fmt"
	"runtime"
)

// Finding is the result of one check.
type Finding struct {
	Name  string `json:"name"`
	OK    bool   `json:"ok"`
	Found string `json:"found"`
	// Remedy is empty when all is well.
	Remedy string `json:"remedy,omitempty"`
	// Fatal says that no run on a cluster can work until this is cured.
	Fatal bool `json:"fatal,omitempty"`
}

// The names of the checks.
const (
	userNamespaces = "user namespaces"
	receiveBuffers = "receive buffers"
	gso            = "GSO"
	realSockets    = "real sockets"
	timers         = "timers"
	openFiles      = "open-file limit"
	cores          = "cores"
	tun            = "TUN devices"
)

// Examine runs every check. An ordinary user who may have a user namespace must call it inside one.
func Examine() []Finding {
	network, tunnels := examineNamespaces()
	findings := append([]Finding{network}, examineSockets()...)
	return append(findings, judgeCores(runtime.GOMAXPROCS(0), runtime.NumCPU()), tunnels)
}

func judgeCores(usable, present int) Finding {
	found := fmt.Sprint(usable)
	if usable < present {
		found = fmt.Sprintf("%d of %d, under a CPU quota or GOMAXPROCS", usable, present)
	}
	if usable >= 2 {
		return Finding{Name: cores, OK: true, Found: found}
	}
	return Finding{
		Name: cores, Found: found + ", so every process waits for the others",
		Remedy: "allow a second core, or use --processes core, --slowdown or --net virtual",
	}
}
