package topology

import (
	"errors"
	"fmt"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/scenario/sizefile"
	"fairnet/internal/spec"
	"fairnet/units"
)

// sizeFileEntry is a size key that names a file, or a built-in shape.
type sizeFileEntry struct {
	path    string
	shape   spec.LawKind
	options sizefile.Options
	// mean is 0 unless the sizes are scaled.
	mean units.Size
}

var sizeFileKeys = []key[sizeFileEntry]{
	plain("file", parsePath, func(e *sizeFileEntry) *string { return &e.path }),
	plain("unit", sizefile.ParseUnit, func(e *sizeFileEntry) *units.Size { return &e.options.Unit }),
	plain("chances", parseChoice(sizefile.Fractions, sizefile.Percentages), func(e *sizeFileEntry) *sizefile.Scale { return &e.options.Chances }),
	plain("spread", parseChoice(sizefile.Even, sizefile.Steps), func(e *sizeFileEntry) *sizefile.Spread { return &e.options.Spread }),
	plain("mean", parseTransferSize, func(e *sizeFileEntry) *units.Size { return &e.mean }),
}

func (r *reader) readSizeFile(node *yaml.Node) *spec.SizeLaw {
	since := len(r.problems)
	var entry sizeFileEntry
	if readKeys(r, node, "a size with a file", sizeFileKeys, &entry); len(r.problems) > since {
		return nil
	}
	entry.path = besideScenario(r.file, lookup(node, "file"))
	if _, known := r.traces.sizes[entry]; !known {
		r.traces.sizes[entry] = r.loadSizeFile(node, entry)
	}
	return r.traces.sizes[entry]
}

func (r *reader) loadSizeFile(node *yaml.Node, entry sizeFileEntry) *spec.SizeLaw {
	set, at, name := r.traces, lookup(node, "file"), "size file "+units.Quote(entry.path)
	data, err := set.load(entry.path, "sizes", sizefile.MaxFileSize)
	if err != nil {
		r.fail(at, "%s cannot be read: %v", name, err)
		return nil
	}
	read, err := sizefile.Parse(data, entry.options)
	if inLine, ok := errors.AsType[*sizefile.LineError](err); ok {
		r.failAt(Place{entry.path, inLine.Line, 1}, "%s", inLine.Message)
		return nil
	} else if err != nil {
		r.fail(at, "%s: %v", name, err)
		return nil
	}
	law, summary := r.scaled(&read.Law, entry.mean, node), fmt.Sprintf("%s: %v", name, read)
	if entry.mean > 0 {
		summary += ", scaled to " + entry.mean.String()
	}
	set.summaries = append(set.summaries, summary)
	for _, warning := range read.Warnings {
		set.warnings = append(set.warnings, name+": "+warning)
	}
	return law
}

// readShape gives a built-in distribution, which is made once for each mean.
func (r *reader) readShape(name spec.LawKind, mean units.Size, node *yaml.Node) *spec.SizeLaw {
	entry := sizeFileEntry{shape: name, mean: mean}
	if _, known := r.traces.sizes[entry]; !known {
		r.traces.sizes[entry] = r.scaled(sizefile.Shape(name), mean, node)
	}
	return r.traces.sizes[entry]
}

// scaled gives a table the mean that node asks for, unless that is 0.
func (r *reader) scaled(law *spec.SizeLaw, mean units.Size, node *yaml.Node) *spec.SizeLaw {
	if mean == 0 {
		return law
	}
	law, err := sizefile.Scaled(law, mean)
	if err != nil {
		r.fail(lookup(node, "mean"), "mean %v", err)
	}
	return law
}
