// Package fairnet is the emulator as a library.
//
// [Run] and [Record] run a scenario, and return what the fairnet command would print or save. [Main]
// is that whole command, with schemes of your own added.
//
// Package [fairnet/scheme] says what a scheme is, and [fairnet/schemetest] tests one. Package
// [fairnet/result] has the figures of a run, and [fairnet/units] its rates, sizes and times.
package fairnet
