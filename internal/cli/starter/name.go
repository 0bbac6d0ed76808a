package starter

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"fairnet/internal/schemes/registry"
	"fairnet/units"
)

var (
	oddRun = regexp.MustCompile(`[^a-z0-9_]+`)
	// Under a daemon's name the program would be that daemon. Go refuses the others in a module's path.
	reserved = regexp.MustCompile(`^(switchd|endhost|vendor|con|prn|aux|nul|com\d|lpt\d|v\d+)$`)
	// YAML reads these as no name at all.
	notText = []string{"null", "true", "false"}
)

// nameFor is the name that the user gave, or else the folder's in plain letters: "My Café" gives my-cafe.
func nameFor(dir, given, language string) (string, error) {
	name, remedy := given, "choose another"
	if given == "" {
		path, err := filepath.Abs(dir)
		if err != nil {
			return "", err
		}
		given, remedy = filepath.Base(path), "name another folder, or add --name NAME"
		name = plain(given)
	}
	switch {
	case !registry.ValidName(name):
		return "", fmt.Errorf("%s cannot name a scheme, which needs a letter from a to z and then up to 39 such letters, digits, _ or -; %s", units.Quote(given), remedy)
	case language != Go:
	case slices.Contains(registry.Registry{}.Names(nil), name):
		return "", fmt.Errorf("%s is the name of a built-in scheme; %s, such as my-%[1]s", name, remedy)
	case reserved.MatchString(name) || slices.Contains(notText, name):
		return "", fmt.Errorf("%s is a reserved name; %s, such as my-%[1]s", name, remedy)
	}
	return name, nil
}

func plain(folder string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(folder))
	if name = strings.Trim(oddRun.ReplaceAllString(name, "-"), "-_"); name != "" && unicode.IsDigit(rune(name[0])) {
		return "scheme-" + name
	}
	return name
}
