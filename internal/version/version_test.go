package version

import (
	"runtime/debug"
	"testing"
)

func TestAProgramThatImportsFairnetDoesNotLendItItsVersion(t *testing.T) {
	source := &debug.Module{Path: "fairnet", Version: "v0.0.0", Replace: &debug.Module{Path: "../fairnet", Version: "(devel)"}}
	if got := fromBuild(&debug.BuildInfo{Main: debug.Module{Path: "mine", Version: "v7.0.0"}, Deps: []*debug.Module{source}}); got != development {
		t.Errorf("got %q", got)
	}
}

func TestFromModule(t *testing.T) {
	for module, want := range map[string]string{
		"":                                   development,
		"(devel)":                            development,
		"v1.2.0":                             "1.2.0",
		"v0.0.0-20260101000000-0123456789ab": "0.0.0-20260101000000-0123456789ab",
	} {
		if got := fromModule(module); got != want {
			t.Errorf("fromModule(%q) = %q, want %q", module, got, want)
		}
	}
}
