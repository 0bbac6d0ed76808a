package starter

import (
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet/internal/run/conformance"
	"fairnet/internal/schemes/registry"
)

const checkout = "../../.."

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, dir string, options Options) *Starter {
	t.Helper()
	s, err := New(dir, options)
	must(t, err)
	must(t, s.Write())
	return s
}

func TestTheScriptConformsWithNoWarning(t *testing.T) {
	s := write(t, filepath.Join(t.TempDir(), "a", "Spare"), Options{Language: "Starlark"})
	suite, err := conformance.New(registry.Registry{}, s.Paths()[0], conformance.Options{Networks: 3})
	must(t, err)
	report, err := suite.Run(t.Context())
	must(t, err)
	if s.Algorithm != "spare.star" || report.Status != conformance.Passed || len(suite.Warnings) > 0 {
		t.Error(s.Algorithm, suite.Warnings, report.Text("fairnet"))
	}
}

func TestTheGoFilesAreFormattedAndNameTheSource(t *testing.T) {
	source := filepath.Join(t.TempDir(), "my source")
	must(t, os.MkdirAll(source+"/schemetest", 0o755))
	must(t, os.WriteFile(source+"/go.sum", []byte("sums\n"), 0o644))
	must(t, os.WriteFile(source+"/go.mod", []byte("module fairnet\r\n\r\ngo 1.26.0\r\nrequire a.org/a v1.0.0\r\nrequire (\r\n\tb.org/b v2.0.0 // indirect\r\n)\r\n"), 0o644))
	// The source is found from a folder inside it.
	s := write(t, source+"/schemes/spare", Options{Language: Go})
	for _, f := range s.files {
		if formatted, err := format.Source(f.text); filepath.Ext(f.name) == ".go" && (err != nil || string(formatted) != string(f.text)) {
			t.Errorf("%s is not as gofmt has it: %v", f.name, err)
		}
	}
	module, _ := os.ReadFile(source + "/schemes/spare/go.mod")
	want := "go 1.26.0\n\nrequire fairnet v0.0.0\n\nreplace fairnet => \"" + source + "\"\n\nrequire (\n\ta.org/a v1.0.0 // indirect\n\tb.org/b v2.0.0 // indirect\n)\n"
	if !strings.HasSuffix(string(module), want) {
		t.Errorf("go.mod is:\n%s", module)
	}
}

func TestASchemeIsNamedAfterItsFolder(t *testing.T) {
	for folder, want := range map[string]string{
		"spare": "spare", "spare/": "spare", "spare/a/..": "spare", "My Café (2)": "my-cafe-2", "2nd_try": "scheme-2nd_try", ".hidden": "hidden",
		"a.b": "a-b", `x"; y`: "x-y", "main": "main",
		"作业": "", "---": "", "/": "", strings.Repeat("a", 41): "", "charny": "", "switchd": "", "v2": "", "Null": "",
	} {
		if got, err := nameFor(folder, "", Go); got != want || (err != nil) != (want == "") || err != nil && !strings.Contains(err.Error(), "--name") {
			t.Errorf("%q gives %q and %v, want %q", folder, got, err, want)
		}
	}
	if got, _ := nameFor("作业", "mine", Go); got != "mine" {
		t.Errorf("--name gives %q", got)
	}
	if _, err := nameFor("spare", "../mine", Starlark); err == nil {
		t.Error("--name may be a path")
	}
}

func TestNothingIsOverwritten(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "spare")
	options := Options{Language: Go, Source: checkout}
	s, err := New(dir, options)
	must(t, err)
	must(t, os.Mkdir(dir, 0o755))
	must(t, os.WriteFile(dir+"/main.go", []byte("mine"), 0o644))
	if _, err := New(dir, options); err == nil || !strings.Contains(err.Error(), "already has main.go") {
		t.Error(err)
	}
	// This one was prepared before the file was there.
	err = s.Write()
	left, _ := os.ReadDir(dir)
	if text, _ := os.ReadFile(dir + "/main.go"); err == nil || len(left) != 1 || string(text) != "mine" {
		t.Errorf("%v, with %v left and main.go as %q", err, left, text)
	}
	write(t, dir, Options{Language: Starlark})
}

func TestBadOptionsAreExplained(t *testing.T) {
	for says, options := range map[string]Options{
		"add --language":       {},
		"starlark":             {Language: "starlak"},
		"a script needs no":    {Language: Starlark, Source: checkout},
		"not the top folder":   {Language: Go, Source: "."},
		"cannot name a scheme": {Language: Go, Name: "Two Words"},
	} {
		if _, err := New(t.TempDir()+"/spare", options); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v: %v", options, err)
		}
	}
}
