// Package addresses keeps the interpreter from taking 4 GB of a limited address space, as under `ulimit -v`.
//
// The interpreter reserves that much as the program starts, whether or not a script will run, to make its
// integers quicker. It does without if it must, but logs a complaint. Go starts packages in the order of
// their paths, as far as their imports allow, so this one can make the attempt fail, and in silence.
package addresses

// Restore undoes that. Call it once the interpreter's package has started.
var Restore = func() {}
