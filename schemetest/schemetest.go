// Package schemetest holds a scheme to its [scheme.Promises]. It is the suite of `fairnet conform`,
// for a Go test:
//
//	func TestConforms(t *testing.T) { schemetest.Run(t, myScheme, schemetest.Options{}) }
//
// The suite runs seeded random networks on the virtual clock, several at once, so halves must share
// nothing that changes. A failure says what was promised and what happened, and gives a small scenario
// that shows it. Its commands begin with `go run .`, for a program that calls [fairnet.Main].
//
// What a scheme does not promise is not checked. Later versions may add checks, and try other networks.
package schemetest

import (
	"context"
	"errors"
	"testing"

	"fairnet/internal/run/conformance"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
)

// Options changes what the suite tries. The zero value is what `fairnet conform` tries.
type Options struct {
	// Parameters are written as a user would write them. They go over those of Promises.Given.
	Parameters scheme.Values
	// Networks, if set, is how many each check tries. They are numbered from Seed up.
	Networks, Seed int
}

// Run runs each check as a subtest, and skips one that does not apply to the scheme, with the reason.
func Run(t *testing.T, descriptor *scheme.Descriptor, options Options) {
	t.Helper()
	if _, err := options.suite(descriptor); err != nil {
		t.Fatal(err)
	}
	for _, name := range conformance.Names() {
		t.Run(name, func(t *testing.T) {
			report, err := options.run(t.Context(), descriptor, name)
			if err != nil {
				t.Fatal(err)
			}
			if check := report.Find(name); check.Status == conformance.Unchecked {
				t.Skip("not checked:", check.Evidence())
			} else {
				t.Log(check.Evidence())
			}
		})
	}
}

// Check is Run without a test. It names the checks that did not apply, such as "converges" for a scheme
// that does not promise to. Its error describes every check that failed, or says why none could run.
func Check(ctx context.Context, descriptor *scheme.Descriptor, options Options) (unchecked []string, err error) {
	report, err := options.run(ctx, descriptor)
	if report == nil {
		return nil, err
	}
	return report.Named(conformance.Unchecked), err
}

func (o Options) suite(descriptor *scheme.Descriptor, only ...string) (*conformance.Suite, error) {
	schemes, err := registry.Registry{}.With(descriptor)
	if err != nil {
		return nil, err
	}
	return conformance.New(schemes, descriptor.Name+conformance.Spell(o.Parameters), conformance.Options{Only: only, Networks: o.Networks, Seed: o.Seed})
}

// run gives a report even with an error, if that is of failed checks.
func (o Options) run(ctx context.Context, descriptor *scheme.Descriptor, only ...string) (*conformance.Report, error) {
	suite, err := o.suite(descriptor, only...)
	if err != nil {
		return nil, err
	}
	report, err := suite.Run(ctx)
	if err != nil {
		return nil, err
	}
	for _, name := range report.Named(conformance.Failed) {
		err = errors.Join(err, errors.New(report.Explain(report.Find(name), "go run .")))
	}
	return report, err
}
