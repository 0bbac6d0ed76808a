// Package registry lists the schemes. Adding one takes one line here.
package registry

import (
	"fmt"

	"fairnet/internal/scheme"
	"fairnet/internal/scheme/charny"
	"fairnet/internal/scheme/decbit"
	"fairnet/internal/scheme/erica"
	"fairnet/internal/scheme/gafni"
	"fairnet/internal/scheme/gmm"
	"fairnet/internal/scheme/linkcontrol"
	"fairnet/internal/scheme/none"
	"fairnet/internal/scheme/rcp"
	"fairnet/internal/scheme/sperc"
)

var all = []*scheme.Descriptor{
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
	none.Scheme,
}

// All returns every scheme, in the order in which they are shown.
func All() []*scheme.Descriptor { return all }

// Find returns the scheme of that name.
func Find(name string) (*scheme.Descriptor, error) {
	var names []string
	for _, descriptor := range all {
		if descriptor.Name == name {
			return descriptor, nil
		}
		names = append(names, descriptor.Name)
	}
	return nil, fmt.Errorf("unknown algorithm %q; %s", name, scheme.Hint(name, names))
}
