// Command own-program is a user's build of fairnet, with one more scheme.
package main

import (
	"fairnet"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/none"
)

func main() {
	mine, blast := *gmm.Scheme, *none.Scheme
	mine.Name, blast.Name = "mine", "blast"
	fairnet.Main(&mine, &blast)
}
