// Package layers holds the imports to the order in docs/architecture.md.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

// A package may import from its own layer and earlier ones. A folder covers the packages under it.
var layers = [][]string{
	{"units", "wire", "result", "internal/spec", "internal/text", "internal/version"},
	{"scheme", "internal/schemes"},
	{"internal/core"},
	{"internal/daemon"},
	{"switchd", "endhost"},
	{"topology", "internal/scenario"},
	{"internal/judge"},
	{"internal/view", "internal/store"},
	{"internal/run"},
	{"internal/compare", "internal/cli"},
	{".", "schemetest"},
	{"cmd", "internal/tools", "docs", "e2e", "deploy"},
}

func under(folder string, parents ...string) bool {
	return slices.ContainsFunc(parents, func(parent string) bool { return folder == parent || strings.HasPrefix(folder, parent+"/") })
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(folders []string) bool { return under(folder, folders...) })
}

// isScheme is true of the built-in schemes and the helpers that they share.
func isScheme(folder string) bool {
	return under(folder, "internal/schemes") && !under(folder, "internal/schemes/registry", "internal/schemes/scripted")
}

// objection says why one folder may not import another, or is empty.
func objection(importer, imported string) string {
	const solver = "internal/scenario/solver"
	switch {
	case layerOf(importer) < 0 || layerOf(imported) < 0:
		return "one of them is in no layer"
	case layerOf(imported) > layerOf(importer):
		return "that is a later layer"
	case under(imported, "scheme", "internal/schemes") && under(importer, "topology", solver):
		return "it must know no scheme"
	case isScheme(importer) && under(imported, "internal") && !isScheme(imported):
		return "a built-in scheme may use only what a user's can"
	case imported == solver && !under(importer, "internal/scenario"):
		return "the optimum must come through a plan"
	}
	return ""
}

// wrongImports reads the files themselves, for every system. Go's test cache follows the files that
// a test opens, but not what `go list` would have said.
func wrongImports(t *testing.T, module fs.FS) (wrong []string, imports int) {
	t.Helper()
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, line := range file.Imports {
			imported, _ := strconv.Unquote(line.Path.Value)
			if rest, ours := strings.CutPrefix(imported+"/", "fairnet/"); ours {
				if imports++; objection(path.Dir(name), path.Clean(rest)) != "" {
					wrong = append(wrong, name+" imports "+imported+", but "+objection(path.Dir(name), path.Clean(rest)))
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return wrong, imports
}

func TestImportsPointOneWay(t *testing.T) {
	root, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	if wrong, imports := wrongImports(t, os.DirFS(root)); len(wrong) > 0 || imports < 100 {
		t.Errorf("of %d imports:\n%s", imports, strings.Join(wrong, "\n"))
	}
}

func TestForbiddenImportsAreFound(t *testing.T) {
	for name, imported := range map[string]string{
		"switchd/a.go": "fairnet/topology", "topology/a_darwin.go": "fairnet/scheme", "internal/cli/a.go": "fairnet",
		"internal/judge/a.go": "fairnet/internal/scenario/solver", "internal/new/a.go": "fairnet/units",
		"internal/schemes/ranked/a.go": "fairnet/internal/spec", "internal/schemes/gmm/a.go": "fairnet/internal/schemes/registry",
	} {
		if wrong, _ := wrongImports(t, fstest.MapFS{name: {Data: []byte("package a\nimport " + strconv.Quote(imported))}}); len(wrong) != 1 {
			t.Errorf("%s may import %s", name, imported)
		}
	}
}

func TestTheArchitecturePageExplainsEveryFolder(t *testing.T) {
	page, err := os.ReadFile("../../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	folders, _ := filepath.Glob("../../*")
	if len(folders) == 0 || len(folders) > 14 {
		t.Errorf("internal/ has %d folders, and the most is 14", len(folders))
	}
	for _, folder := range folders {
		if !strings.Contains(string(page), "\n  "+filepath.Base(folder)+"/") {
			t.Errorf("docs/architecture.md has no line for internal/%s", filepath.Base(folder))
		}
	}
}
