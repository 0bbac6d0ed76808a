//go:build !linux

package lab

import (
	"context"
	"errors"

	"fairnet/internal/core/sample"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/result"
)

var errNotLinux = errors.New("real sockets need Linux; use --net virtual here")

// Lab cannot be started on this system. Its methods are described in the Linux files.
type Lab struct{}

// Start refuses.
func Start(_ context.Context, _ *plan.Plan, options Options) (*Lab, error) {
	if options.Net == Kubernetes {
		return nil, errors.New("--net kubernetes: fairnet itself must run on Linux, as its pods do; start it on any Linux machine that has kubectl")
	}
	return nil, errNotLinux
}

func (*Lab) Done() <-chan struct{}            { return nil }
func (*Lab) Stop() (*result.Recording, error) { return nil, errNotLinux }
func (*Lab) Snapshot() *result.Snapshot       { return nil }
func (*Lab) Steps() []sample.Step             { return nil }
func (*Lab) Printed() []string                { return nil }
func (*Lab) Set([]string) error               { return errNotLinux }
func (*Lab) Add(string, []string) error       { return errNotLinux }
func (*Lab) Remove(string) error              { return errNotLinux }
func (*Lab) Processes() []Process             { return nil }
func (*Lab) Network() namespaces.Network      { return nil }

// CheckKernel says why the kernel's TCP cannot run.
func (Options) CheckKernel(kerneltcp.Settings) error {
	return errors.New("the kernel's TCP needs Linux; use the models reno and cubic, which run on every net")
}
