//go:build !linux

package agent

import (
	"context"
	"errors"
	"io"
	"net/netip"
)

// Serve refuses.
func Serve(context.Context, io.ReadWriter, netip.Addr, Greeting) error {
	return errors.New("an agent needs Linux")
}
