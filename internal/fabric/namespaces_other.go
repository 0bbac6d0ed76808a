//go:build !linux

package fabric

import "errors"

var errNotLinux = errors.New("network namespaces need Linux; use --net virtual")

// Namespaces needs Linux.
func Namespaces(Layout) (Fabric, error) { return nil, errNotLinux }

// Resolve needs Linux.
func Resolve([]Name) error { return errNotLinux }

// CheckTunnels needs Linux.
func CheckTunnels() error { return errNotLinux }

func onMainThread() bool { return false }
