// Package registry says which schemes a program has, and finds one by its name.
package registry

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fairnet/internal/schemes/charny"
	"fairnet/internal/schemes/decbit"
	"fairnet/internal/schemes/erica"
	"fairnet/internal/schemes/gafni"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/schemes/linkcontrol"
	"fairnet/internal/schemes/none"
	"fairnet/internal/schemes/rcp"
	"fairnet/internal/schemes/sperc"
	"fairnet/internal/schemes/tcpmodel"
	"fairnet/internal/spec"
	"fairnet/internal/text/suggest"
	"fairnet/scheme"
	"fairnet/units"
)

var builtIn = []*scheme.Descriptor{
	charny.Scheme,
	gmm.Scheme,
	decbit.Scheme,
	linkcontrol.Hayden,
	linkcontrol.Mosely,
	linkcontrol.MoselyFast,
	linkcontrol.Jaffe,
	linkcontrol.Hybrid,
	linkcontrol.LinkMemory,
	gafni.Scheme,
	sperc.Scheme,
	erica.Scheme,
	rcp.Scheme,
	tcpmodel.Reno,
	tcpmodel.Cubic,
	kerneltcp.Scheme,
	none.Scheme,
}

// Registry is the schemes that a program can run. The zero value has the built-in ones.
type Registry struct {
	added []*scheme.Descriptor
}

// With returns a registry that has these schemes too, or says what is wrong with each that is unfit.
func (r Registry) With(schemes ...*scheme.Descriptor) (Registry, error) {
	var faults []error
	for i, descriptor := range schemes {
		if descriptor == nil {
			faults = append(faults, fmt.Errorf("scheme %d of %d is nil", i+1, len(schemes)))
			continue
		}
		found := Check(descriptor)
		if slices.ContainsFunc(r.All(), func(d *scheme.Descriptor) bool { return d.Name == descriptor.Name }) {
			found = append(found, errors.New("another scheme has that Name; choose a different one"))
		}
		for _, fault := range found {
			faults = append(faults, fmt.Errorf("scheme %s: %w", units.Quote(descriptor.Name), fault))
		}
		r.added = append(slices.Clip(r.added), descriptor)
	}
	if len(faults) > 0 {
		return Registry{}, errors.Join(faults...)
	}
	return r, nil
}

// Added returns the schemes that came through With. The stock daemons do not have them.
func (r Registry) Added() []*scheme.Descriptor { return r.added }

// All returns every scheme, in the order in which they are shown.
func (r Registry) All() []*scheme.Descriptor { return slices.Concat(builtIn, r.added) }

// Emulated returns those that run on every net, which is all but the kernel's TCP.
func (r Registry) Emulated() []*scheme.Descriptor {
	return slices.DeleteFunc(r.All(), kerneltcp.Is)
}

// Find is the one place where an algorithm's name becomes a scheme.
func (r Registry) Find(name string) (*scheme.Descriptor, error) {
	for _, schemes := range [][]*scheme.Descriptor{builtIn, r.added} {
		for _, descriptor := range schemes {
			if descriptor.Name == name {
				return descriptor, nil
			}
		}
	}
	hint := suggest.Hint(name, r.Names(nil))
	if strings.ContainsAny(name, "./") {
		hint = "the name of a script's file must end in " + spec.ScriptSuffix
	}
	return nil, fmt.Errorf("unknown algorithm %q; %s", name, hint)
}

// Names lists the schemes that have some quality, or all of them if has is nil.
func (r Registry) Names(has func(*scheme.Descriptor) bool) (names []string) {
	for _, descriptor := range r.All() {
		if has == nil || has(descriptor) {
			names = append(names, descriptor.Name)
		}
	}
	return names
}
