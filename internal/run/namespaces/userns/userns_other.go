//go:build !linux

package userns

import "errors"

// Needed is false: no user namespace would help.
func Needed() bool { return false }

func filtered() bool { return false }

// Check needs Linux.
func Check() error { return errors.New("network namespaces need Linux; use --net virtual") }

// Reexec needs Linux.
func Reexec() (exitCode int, err error) { return 1, Check() }
