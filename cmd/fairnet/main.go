// Command fairnet runs fair rate-allocation algorithms on real packets, and judges the result.
package main

import (
	"os"

	"fairnet/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
