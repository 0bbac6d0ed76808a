package trace

import "errors"

func readCSV([]byte) (*Trace, error) { return nil, errors.New("the file is not a Mahimahi trace") }
