//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
)

// comparing times one comparison on one core and on all of them.
func comparing() error {
	on := func(cores int) (cost, string, error) {
		var printed strings.Builder
		command := child(beside("fairnet"), "compare", "parking-lot", "--net", "virtual", "--json",
			"--algorithms", "charny,gmm,rcp,reno", "--repeat", fmt.Sprint(2*runtime.NumCPU()), "--set", "duration=60s")
		command.Env, command.Stdout = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores)), &printed
		took, err := spend(command)
		return took, printed.String(), err
	}
	cores := runtime.NumCPU()
	gain, err := median(func() (float64, error) {
		one, want, err := on(1)
		if err != nil {
			return 0, err
		}
		all, got, err := on(cores)
		if err == nil && got != want {
			err = errors.New("the results differ with the number of cores")
		}
		note("one core takes %v; %d take %v", one, cores, all)
		return float64(one.wall) / float64(all.wall), err
	})
	if err != nil {
		return err
	}
	wanted := 0.8 * float64(cores)
	target(gain >= wanted, "%d cores are %.2f times as fast as one, with the same results (target: %.1f, on an idle machine)", cores, gain, wanted)
	return nil
}
