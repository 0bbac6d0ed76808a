// Command fairnet runs fair rate-allocation algorithms on real packets, and judges the result.
package main

import (
	"os"

	"fairnet/internal/cli"
	"fairnet/internal/schemes/registry"
)

func main() { os.Exit(cli.Main(registry.Registry{}, os.Args[1:])) }
