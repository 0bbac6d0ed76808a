// Package trace owns capacity that varies with time.
package trace

// Trace is a capacity that varies in steps, and loops.
type Trace struct{}
