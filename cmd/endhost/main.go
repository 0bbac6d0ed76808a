// Command endhost runs a fairnet network's sources and sinks.
package main

import (
	"os"

	"fairnet/endhost"
)

func main() { os.Exit(endhost.Main(os.Args[1:])) }
