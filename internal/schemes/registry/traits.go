package registry

import "fairnet/scheme"

// SelfClocked says that answers release packets and set timeouts, so that delays far shorter than
// control_interval change what the scheme does.
func SelfClocked(d *scheme.Descriptor) bool {
	return d.Signal == scheme.Circulating || d.Signal == scheme.Acknowledged
}

// FallsSilent reports whether the host stops a source that has heard nothing for flow_timeout.
func FallsSilent(d *scheme.Descriptor) bool { return !d.OpenLoop && d.OwnTimeouts == nil }

// Extra is the length of Header.Extra in a scheme's packets.
func Extra(d *scheme.Descriptor, hops int, control bool) int {
	if d.ExtraBytes == nil {
		return 0
	}
	return d.ExtraBytes(hops, control)
}

// Objective is a scheme's objective under the given parameters.
func Objective(d *scheme.Descriptor, values scheme.Values) scheme.Objective {
	if d.Objective == nil {
		return scheme.Objective{}
	}
	return d.Objective(values)
}
