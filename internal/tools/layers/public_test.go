package layers

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// released lists what named an internal type in a release, and so must go on doing so.
var released = []string{"switchd.NewPort", "endhost.NewHost", "topology.Scenario.Network", "topology.Port.Link", "topology.Flow.Settings"}

// surface walks a file's exported declarations, and notes those that have a type which other modules cannot name.
type surface struct {
	internal []string
	hidden   map[string]bool
	faults   []string
}

func (s *surface) walk(name string, node ast.Node) {
	if slices.Contains(released, name) {
		return
	}
	ast.Inspect(node, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if from, ok := node.X.(*ast.Ident); ok && slices.Contains(s.internal, from.Name) {
				s.faults = append(s.faults, name+" has "+from.Name+"."+node.Sel.Name)
			}
			return false
		case *ast.Ident:
			if s.hidden[node.Name] {
				s.faults = append(s.faults, name+" has "+node.Name)
			}
		case *ast.StructType:
			for _, field := range node.Fields.List {
				if at := slices.IndexFunc(field.Names, (*ast.Ident).IsExported); at >= 0 {
					s.walk(name+"."+field.Names[at].Name, field.Type)
				} else if len(field.Names) == 0 {
					s.walk(name, field.Type)
				}
			}
			return false
		case *ast.Field:
			s.walk(name, node.Type)
			return false
		}
		return true
	})
}

func (s *surface) declaration(pkg string, node ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncDecl:
		if node.Name.IsExported() && (node.Recv == nil || !s.mentionsHidden(node.Recv)) {
			s.walk(pkg+"."+node.Name.Name, node.Type)
		}
		return false
	case *ast.TypeSpec:
		if node.Name.IsExported() {
			s.walk(pkg+"."+node.Name.Name, node.Type)
		}
	case *ast.ValueSpec:
		if node.Type != nil && node.Names[0].IsExported() {
			s.walk(pkg+"."+node.Names[0].Name, node.Type)
		}
	}
	return true
}

func (s *surface) mentionsHidden(node ast.Node) bool {
	probe := surface{hidden: s.hidden}
	probe.walk("", node)
	return len(probe.faults) > 0
}

func unnameable(files []*ast.File) []string {
	s := surface{hidden: map[string]bool{}}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			if spec, ok := node.(*ast.TypeSpec); ok && !spec.Name.IsExported() {
				s.hidden[spec.Name.Name] = true
			}
		}
	}
	for _, file := range files {
		s.internal = nil
		for _, line := range file.Imports {
			if imported, _ := strconv.Unquote(line.Path.Value); !strings.Contains(imported, "/internal/") {
				continue
			} else if line.Name != nil {
				s.internal = append(s.internal, line.Name.Name)
			} else {
				s.internal = append(s.internal, path.Base(imported))
			}
		}
		ast.Inspect(file, func(node ast.Node) bool { return s.declaration(file.Name.Name, node) })
	}
	return s.faults
}

func parse(t *testing.T, name string, source any) *ast.File {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEveryPublicTypeCanBeNamedFromOutside(t *testing.T) {
	folders, _ := filepath.Glob("../../../[a-z]*")
	read := 0
	for _, folder := range append(folders, "../../..") {
		var files []*ast.File
		names, _ := filepath.Glob(folder + "/*.go")
		for _, name := range names {
			if !strings.HasSuffix(name, "_test.go") {
				files, read = append(files, parse(t, name, nil)), read+1
			}
		}
		for _, fault := range unnameable(files) {
			t.Error(fault)
		}
	}
	if read < 50 {
		t.Errorf("only %d files were read", read)
	}
}

func TestUnnameableTypesAreFound(t *testing.T) {
	for declaration, want := range map[string]int{
		"func F(spec.Link)": 1, "func (T) M() []own": 1, "type U struct{ F func() map[int]*spec.Link }": 1, "type U = spec.Link": 1,
		"type U interface{ M(own) }": 1, "type U struct{ own }": 1, "var V spec.Link": 1,
		"func (own) M(spec.Link)": 0, "type U struct{ f spec.Link }": 0, "func F(own int) { var _ spec.Link }": 0,
	} {
		file := parse(t, "a.go", "package a\nimport \"fairnet/internal/spec\"\ntype own int\n"+declaration)
		if faults := unnameable([]*ast.File{file}); len(faults) != want {
			t.Errorf("%s: %q", declaration, faults)
		}
	}
}
