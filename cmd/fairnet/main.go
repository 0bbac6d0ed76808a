// Command fairnet runs fair rate-allocation algorithms on real packets, and judges the result.
package main

import "fairnet"

// To add schemes, copy this file into a module of your own, and pass them to Main.
func main() { fairnet.Main() }
