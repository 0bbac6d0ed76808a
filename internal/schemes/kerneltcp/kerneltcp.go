// Package kerneltcp describes the kernel's own TCP as an algorithm. It has no halves of its own: hosts
// open real connections, and the ports do nothing.
package kerneltcp

import (
	"time"

	"fairnet/internal/schemes/none"
	"fairnet/internal/schemes/tcpmodel"
	"fairnet/scheme"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "tcp",
	Summary: "the kernel's own TCP, with any congestion control that it has; needs --net netns",
	Parameters: []scheme.Parameter{
		{Name: "control", Kind: scheme.Word, Default: "cubic", Help: "the kernel's congestion control, such as reno, cubic or bbr"},
		{Name: "ecn", Kind: scheme.Bool, Default: "false", Help: "let a link with ecn mark packets instead of dropping them"},
	},
	Standalone:  true,
	NewPort:     none.Scheme.NewPort,
	Signal:      scheme.Acknowledged,
	OwnTimeouts: func(scheme.Values) time.Duration { return 0 },
	Objective:   tcpmodel.Objective,
	Judge:       scheme.Judge{ByDelivery: true, Tolerance: 0.1},
}

// Is reports whether a scheme is the kernel's TCP, which alone has no source half.
func Is(d *scheme.Descriptor) bool { return d.NewSource == nil }

// Settings is how a connection is set up.
type Settings struct {
	// Control is the kernel's name for a congestion control.
	Control string
	ECN     bool
}

// SettingsOf reads the scheme's parameters.
func SettingsOf(values scheme.Values) Settings {
	return Settings{Control: values["control"], ECN: values.Bool("ecn")}
}
