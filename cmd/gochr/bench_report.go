package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/gochr/gochr/rrru"
)

// printTable lays the two forms out side by side, as the paper does.
func printTable(w io.Writer, result benchResult) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s (times in ms)\n", result.Name)
	original, unfolded := result.table.Original, result.table.Unfolded
	columns := tabwriter.NewWriter(&text, 0, 0, 3, ' ', tabwriter.AlignRight)
	if len(original) > 0 {
		fmt.Fprint(columns, "n\tsteps\tcpu\toriginal\t|\t")
	}
	fmt.Fprintln(columns, "n\tsteps\tcpu\tunfolder\tinterpreter\ttotal\t")
	for i := range max(len(original), len(unfolded)) {
		if i < len(original) {
			fmt.Fprintf(columns, "%s\t%s\t|\t", firstCells(original[i]), cmp.Or(original[i].Stopped, milliseconds(original[i].Total)))
		} else if len(original) > 0 {
			fmt.Fprint(columns, "\t\t\t\t|\t")
		}
		if i < len(unfolded) {
			fmt.Fprint(columns, unfoldedCells(unfolded[i]))
		}
		fmt.Fprintln(columns)
	}
	columns.Flush()
	printGrowth(&text, "original", original, result.Original)
	printGrowth(&text, "unfolded", unfolded, result.Unfolded)
	_, err := text.WriteTo(w)
	return err
}

// firstCells are those that both forms have.
func firstCells(t rrru.Timing) string {
	if t.Stopped != "" {
		return t.Size + "\t\t"
	}
	return fmt.Sprintf("%s\t%d\t%s", t.Size, t.Steps, milliseconds(t.CPU))
}

func unfoldedCells(t rrru.Timing) string {
	if t.Stopped != "" {
		return fmt.Sprintf("%s\t\t\t%s\t", firstCells(t), t.Stopped)
	}
	return fmt.Sprintf("%s\t%s\t%s\t%s\t", firstCells(t), milliseconds(t.Unfolder), milliseconds(t.Interpreter()), milliseconds(t.Total))
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()*1000) }

func printGrowth(text *bytes.Buffer, form string, timings []rrru.Timing, series rrru.Series) {
	growth := rrru.Growth(timings)
	if growth == "" {
		return
	}
	fmt.Fprintf(text, "%s: the time grows as %s, and the steps as %s", form, growth, rrru.StepGrowth(timings))
	if series.Expected != "" {
		fmt.Fprintf(text, "; the paper derives %s", series.Expected)
	}
	text.WriteByte('\n')
}

func writeCSV(path string, results []benchResult) error {
	records := [][]string{{"benchmark", "form", "size", "log2_size", "unfolder_seconds", "interpreter_seconds", "total_seconds", "stopped", "cpu_seconds", "steps"}}
	for _, result := range results {
		for _, t := range result.table.Original {
			records = append(records, csvRecord(result.Name, false, t))
		}
		for _, t := range result.table.Unfolded {
			records = append(records, csvRecord(result.Name, true, t))
		}
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

func csvRecord(name string, unfolded bool, t rrru.Timing) []string {
	seconds := func(d time.Duration, measured bool) string {
		if !measured || t.Stopped != "" {
			return ""
		}
		return strconv.FormatFloat(d.Seconds(), 'f', -1, 64)
	}
	steps := ""
	if t.Stopped == "" {
		steps = strconv.FormatInt(t.Steps, 10)
	}
	return []string{csvText(name), formName(unfolded), csvText(t.Size), strconv.FormatFloat(t.Log2(), 'f', 6, 64),
		seconds(t.Unfolder, unfolded), seconds(t.Interpreter(), unfolded), seconds(t.Total, true), t.Stopped, seconds(t.CPU, true), steps}
}

// csvText keeps a spreadsheet from taking the user's text for a formula.
func csvText(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}
