package topology

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed examples/*.yaml examples/*.star
var exampleFiles embed.FS

// Example is a built-in scenario.
type Example struct {
	Name string
	// Summary is the first sentence of the comment at the top of its file.
	Summary string
}

// Examples lists the built-in scenarios by name.
func Examples() []Example {
	var examples []Example
	for _, name := range exampleNames() {
		text, _ := ExampleText(name)
		examples = append(examples, Example{name, summary(string(text))})
	}
	return examples
}

// ExampleText is the file of a built-in scenario.
func ExampleText(name string) ([]byte, bool) {
	text, err := exampleFiles.ReadFile("examples/" + name + ".yaml")
	return text, err == nil
}

func exampleNames() []string {
	names, _ := fs.Glob(exampleFiles, "examples/*.yaml") // The pattern is valid.
	for i, path := range names {
		names[i] = stem(path)
	}
	slices.Sort(names)
	return names
}

func summary(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		comment, ok := strings.CutPrefix(line, "#")
		if !ok {
			break
		}
		words = append(words, strings.Fields(comment)...)
	}
	if end := slices.IndexFunc(words, func(word string) bool { return strings.HasSuffix(word, ".") }); end >= 0 {
		words = words[:end+1]
	}
	return strings.Join(words, " ")
}
