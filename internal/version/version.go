// Package version names the build. The three programs of one build agree on it.
package version

import (
	"cmp"
	"runtime/debug"
	"strings"
)

// stamped is set by scripts/package, through -ldflags "-X fairnet/internal/version.stamped=…".
var stamped string

// development names a build that knows nothing of its source.
const development = "0.0.0-dev"

// String is the version of this build, without a leading "v".
func String() string {
	if stamped != "" {
		return stamped
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return development
	}
	return fromBuild(info)
}

// NamesItsSource reports whether two builds of this version must have the same code.
func NamesItsSource() bool { return String() != development && !strings.HasSuffix(String(), "dirty") }

// fromBuild finds fairnet's own version, also in a program that only imports it.
func fromBuild(info *debug.BuildInfo) string {
	for _, module := range info.Deps {
		if module.Path == "fairnet" {
			return fromModule(cmp.Or(module.Replace, module).Version)
		}
	}
	return fromModule(info.Main.Version)
}

// fromModule reads the version that Go gives a module: a tag, a pseudo-version with the
// commit in it, or "(devel)".
func fromModule(version string) string {
	if len(version) < 2 || version[0] != 'v' {
		return development
	}
	return version[1:]
}
