// Package conformance holds a scheme to the Promises in its descriptor, on seeded random networks
// and the virtual clock. It shrinks a network on which a promise fails to a small scenario.
//
// `fairnet conform`, package schemetest and the built-in schemes' tests are all fronts on [Suite].
package conformance
