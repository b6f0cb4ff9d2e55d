package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// sizeFlag is the value of --max-memory, in bytes.
type sizeFlag int64

const (
	// minSize is the least that package chr accepts.
	minSize = 1 << 20
	// maxSize is beyond any machine, and far from overflowing.
	maxSize = 1 << 50
)

// sizeUnits reads a bare letter as SWI-Prolog's --stack-limit does.
var sizeUnits = map[string]float64{
	"": 1, "b": 1,
	"k": 1 << 10, "kib": 1 << 10, "kb": 1e3,
	"m": 1 << 20, "mib": 1 << 20, "mb": 1e6,
	"g": 1 << 30, "gib": 1 << 30, "gb": 1e9,
	"t": 1 << 40, "tib": 1 << 40, "tb": 1e12,
}

func (s *sizeFlag) Type() string { return "size" }

func (s *sizeFlag) String() string {
	n, units := int64(*s), []string{"B", "KiB", "MiB", "GiB", "TiB"}
	for len(units) > 1 && n != 0 && n%1024 == 0 {
		n, units = n/1024, units[1:]
	}
	return strconv.FormatInt(n, 10) + units[0]
}

func (s *sizeFlag) Set(text string) error {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, known := sizeUnits[strings.ToLower(text[len(digits):])]
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	bytes := number * unit
	switch {
	case err != nil || !known || math.IsNaN(number):
		return errors.New("expected a number and a unit, such as 512MiB or 4GiB")
	case bytes < minSize:
		return errors.New("the least is 1MiB")
	case bytes > maxSize:
		return errors.New("the most is 1024TiB")
	}
	*s = sizeFlag(bytes)
	return nil
}
