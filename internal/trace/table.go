package trace

import (
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairnet/internal/units"
)

// table reads the lines of a CSV trace, and learns its layout from the header or the first row.
type table struct {
	separator  rune
	time, rate column
	// width is the number of cells that a row may fill. It is 0 until the layout is known.
	width   int
	started bool
	titles  int
}

// column is where a quantity is, and the unit that the header gives it.
type column struct {
	index int
	unit  string
}

// maxTitles is how many lines may stand above the first row.
const maxTitles = 20

// read reads a line, which may also be a title, a header or empty.
func (t *table) read(line string) (r row, isRow bool, err error) {
	if !t.started {
		t.separator = separatorOf(line)
	}
	cells := split(line, t.separator)
	if len(cells) == 0 {
		return r, false, nil
	}
	if !t.started && !t.startsRows(cells) {
		if t.titles++; t.titles > maxTitles {
			return r, false, errors.New("no row of time and rate has come yet; write lines such as 0s,10Mbit/s")
		}
		return r, false, t.readHeader(cells)
	}
	if t.started = true; t.width == 0 {
		t.width, t.rate.index = 2, 1
	}
	switch {
	case len(cells) > t.width:
		return r, false, fmt.Errorf("the row has %d values, not %d; write decimals with a point, not a comma, and name further columns in a header", len(cells), t.width)
	case len(cells) <= max(t.time.index, t.rate.index):
		return r, false, fmt.Errorf("%s is not a time and a rate, such as 2s,10Mbit/s", units.Quote(line))
	}
	at, err := units.ParseDuration(t.value(cells, t.time))
	if err != nil {
		return r, false, fmt.Errorf("the time %w, or name the unit in a header such as time_s,rate_Mbps", err)
	}
	rate, err := units.ParseRate(t.value(cells, t.rate))
	if err == nil && !rate.Finite() {
		err = errors.New("has no limit; write a rate such as 10Mbit/s")
	}
	if err != nil {
		return r, false, fmt.Errorf("the rate %w, or name the unit in a header such as time_s,rate_Mbps", err)
	}
	return row{units.Time(at), rate}, true, nil
}

// startsRows tells the first row from a title or a header: it has a number where one belongs.
func (t *table) startsRows(cells []string) bool {
	numeric := func(c column) bool {
		return c.index < len(cells) && cells[c.index] != "" && strings.ContainsAny(cells[c.index][:1], "0123456789.+-")
	}
	if t.width == 0 {
		return numeric(column{index: 0}) && (len(cells) > 1 || !strings.Contains(cells[0], " ")) || numeric(column{index: 1})
	}
	return numeric(t.time) || numeric(t.rate)
}

var (
	// commaAsPoint cannot be a mark of thousands, which has three digits after it and no 0 before.
	commaAsPoint = regexp.MustCompile(`^(0,\d+|\d+,(\d{1,2}|\d{4,}))(\D.*)?$`)
	nameParts    = regexp.MustCompile(`[^\pL\d/]+`)
	perSecond    = regexp.MustCompile(`(?i)(bits?|bytes?|[kmg]b)[ _-](?:per[ _-])?(?:s|sec|second)$`)
	timeNames    = []string{"time", "t", "timestamp", "at", "start", "elapsed", "offset"}
	rateNames    = []string{"rate", "capacity", "bandwidth", "bw", "throughput", "speed", "bitrate"}
)

func (t *table) value(cells []string, c column) string {
	text := cells[c.index]
	if strings.Contains(text, ",") && commaAsPoint.MatchString(text) {
		text = strings.Replace(text, ",", ".", 1)
	}
	if _, err := units.ParseNumber(text); err == nil {
		return text + c.unit
	}
	return text
}

// readHeader looks for names such as "time_ms" and "Rate (Mbit/s)". Any other line is a title.
func (t *table) readHeader(cells []string) error {
	var times, rates []column
	for i, cell := range cells {
		words := nameParts.Split(perSecond.ReplaceAllString(strings.Trim(cell, " )]"), "$1/s"), -1)
		unit := words[len(words)-1]
		named := func(names []string) bool {
			return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(names, strings.ToLower(word)) })
		}
		_, notTime := units.ParseDuration("1" + unit)
		switch {
		case isRateUnit(unit):
			rates = append(rates, column{i, unit})
		case named(rateNames):
			rates = append(rates, column{index: i})
		case notTime == nil && unit != "" && (named(timeNames) || len(words) == 1 || len(cells) == 2):
			times = append(times, column{i, unit})
		case named(timeNames):
			times = append(times, column{index: i})
		}
	}
	switch {
	case len(times) == 0 || len(rates) == 0:
	case len(times) > 1 || len(rates) > 1:
		return errors.New("the header names more than one column of time, or of rate; keep one of each")
	default:
		t.time, t.rate, t.width = times[0], rates[0], len(cells)
	}
	return nil
}

// isRateUnit also accepts an ambiguous unit such as mbps, so that the first row's error explains it.
func isRateUnit(unit string) bool {
	_, err := units.ParseRate("1" + unit)
	return unit != "" && (err == nil || errors.Is(err, units.ErrAmbiguous))
}

func separatorOf(line string) rune {
	for _, separator := range "\t;|," {
		if strings.ContainsRune(line, separator) {
			return separator
		}
	}
	return ' '
}

// split gives a line's cells, without the empty ones at its end.
func split(line string, separator rune) []string {
	cells := strings.Split(line, string(separator))
	if separator == ' ' {
		cells = strings.Fields(line)
	} else if strings.Contains(line, `"`) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		if quoted, err := reader.Read(); err == nil {
			cells = quoted
		}
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `"'`)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
