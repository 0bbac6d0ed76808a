package daemon

import (
	"fairnet/internal/core/node"
	"fairnet/internal/daemon/tcp"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/units"
	"fairnet/wire"
)

// kernel is a host's TCP sockets, and the device that their packets pass.
type kernel struct {
	*tcp.Host
	write  node.Outlet
	packet units.Size
}

func (k *kernel) Take(packet []byte) bool { return k.write(packet) }

func (k *kernel) Connect(flow wire.FlowID, settings kerneltcp.Settings, payload units.Size) node.Connection {
	return k.Host.Connect(flow, settings, k.packet, payload)
}

// fail ends the loop with an error, from any goroutine.
func (l *loop) fail(err error) { go l.post(&order{err: err}) }
