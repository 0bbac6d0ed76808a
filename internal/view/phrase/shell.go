package phrase

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./][\w./:=,%+-]*$`)

// ShellWord is a name or a path as one argument of a command that the user may paste into a shell.
func ShellWord(word string) string {
	if strings.HasPrefix(word, "-") {
		word = "./" + word // It would pass for a flag.
	}
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(Harmless(word), "'", `'\''`) + "'"
}
