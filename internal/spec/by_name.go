package spec

import (
	"fmt"
	"strings"

	"fairnet/internal/text/suggest"
	"fairnet/units"
)

// byName finds the choice that a text names, in upper or lower case.
func byName[T any](text string, choices []T, nameOf func(T) string) (none T, err error) {
	var names []string
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(text), nameOf(choice)) {
			return choice, nil
		}
		names = append(names, nameOf(choice))
	}
	return none, fmt.Errorf("%s is unknown; %s", units.Quote(text), suggest.HintOr(text, names, "use one of "+strings.Join(names, ", ")))
}
