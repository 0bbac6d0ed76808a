// Command switchd runs a fairnet network's output ports.
package main

import (
	"os"

	"fairnet/switchd"
)

func main() { os.Exit(switchd.Main(os.Args[1:])) }
