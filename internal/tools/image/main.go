// Command image writes a container image of fairnet as a tar file, with no container engine. It is a
// module of its own, so that its libraries stay out of the product's. scripts/image runs it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/google/go-containerregistry/pkg/name"
)

const usage = `usage: scripts/image --tag NAME:TAG --out FILE.tar [--notices FILE] PROGRAM [SWITCHD ENDHOST]

PROGRAM is fairnet, or a program of your own that calls fairnet.Main. Build it with CGO_ENABLED=0 GOOS=linux.
A program that adds schemes is its own daemons; fairnet itself needs its two.

  --tag      the image's name, such as localhost/my-fairnet:1
  --out      the file to write
  --notices  a file of licences, which the image holds as /THIRD-PARTY-NOTICES
`

func main() {
	if err := run(os.Args[1:], os.Getenv("SOURCE_DATE_EPOCH")); errors.Is(err, flag.ErrHelp) {
		fmt.Print(usage)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "scripts/image:", err)
		os.Exit(2)
	}
}

// run dates the image by sourceDate, in seconds since 1970, so the same input always gives the same bytes.
func run(arguments []string, sourceDate string) error {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	tagText, out, notices := flags.String("tag", "", ""), flags.String("out", "", ""), flags.String("notices", "", "")
	if err := flags.Parse(arguments); err != nil {
		return fmt.Errorf("%w\n\n%s", err, usage)
	}
	if *tagText == "" || *out == "" || flags.NArg() != 1 && flags.NArg() != 3 {
		return fmt.Errorf("give --tag and --out, and after them one program or three\n\n%s", usage)
	}
	tag, err := name.NewTag(*tagText)
	if err != nil {
		return fmt.Errorf("--tag: %w; a name is in lower case, and a tag holds letters, digits, _, . and -", err)
	}
	if !strings.HasSuffix(*tagText, ":"+tag.TagStr()) {
		return fmt.Errorf("--tag: %s has no tag; write %[1]s:1, say", *tagText)
	}
	contents := contents{created: time.Unix(0, 0)}
	if sourceDate != "" {
		seconds, err := strconv.ParseUint(sourceDate, 10, 33)
		if err != nil {
			return fmt.Errorf("SOURCE_DATE_EPOCH must be a number of seconds, not %q", sourceDate)
		}
		contents.created = time.Unix(int64(seconds), 0)
	}
	if contents.files, contents.architecture, err = readPrograms(flags.Args()); err != nil {
		return err
	}
	if *notices != "" {
		text, err := os.ReadFile(*notices)
		if err != nil {
			return fmt.Errorf("--notices: %w", err)
		}
		contents.files = append(contents.files, file{name: "THIRD-PARTY-NOTICES", mode: 0o444, data: text})
	}
	return contents.write(tag, *out)
}
