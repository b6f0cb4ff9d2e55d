package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	// This library does no work at start-up, which every run of the command would pay for.
	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"

	"github.com/gochr/gochr/rrru"
)

// Sizes in pixels.
const (
	panelWidth  = 440
	panelHeight = 360
	panelMargin = 16
	titleHeight = 36
)

// The first two differ in lightness as well as hue, so they survive grey and colour blindness.
var (
	originalColour = drawing.Color{R: 0xE6, G: 0x7E, B: 0x00, A: 0xFF}
	unfoldedColour = drawing.Color{R: 0x00, G: 0x5A, B: 0x9C, A: 0xFF}
	gridColour     = drawing.Color{R: 0xE0, G: 0xE0, B: 0xE0, A: 0xFF}
)

// plotFormat returns the image format that a file's name asks for.
func plotFormat(path string) (chartdraw.RendererProvider, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return chartdraw.SVG, nil
	case ".png":
		return chartdraw.PNG, nil
	}
	return nil, fmt.Errorf("cannot plot to %s: the name must end in .svg or .png", path)
}

// sharedCanvas lets several charts draw on one image, which none of them saves.
type sharedCanvas struct{ chartdraw.Renderer }

func (sharedCanvas) Save(io.Writer) error { return nil }

// writePlot draws one log-log panel for each benchmark, side by side.
func writePlot(path string, results []benchResult) error {
	format, err := plotFormat(path)
	if err != nil {
		return err
	}
	canvas := format(panelWidth*len(results), panelHeight)
	// A chart paints its background from the left edge, so the rightmost goes first.
	for i, result := range slices.Backward(results) {
		panel := plotPanel(result)
		panel.Width, panel.Height = (i+1)*panelWidth, panelHeight
		panel.Background.Padding = chartdraw.NewBox(titleHeight, i*panelWidth+2*panelMargin, panelMargin, panelMargin)
		if err := panel.Render(func(int, int) chartdraw.Renderer { return sharedCanvas{canvas} }, io.Discard); err != nil {
			return err
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(canvas.Save(file), file.Close())
}

// plotPanel takes the logarithms itself, as sizes like 2^1600 are not floats.
func plotPanel(result benchResult) *chartdraw.Chart {
	var p chartdraw.Chart
	var sizes, times []float64
	for _, form := range []struct {
		name    string
		timings []rrru.Timing
		colour  drawing.Color
	}{{"original", result.table.Original, originalColour}, {"unfolded", result.table.Unfolded, unfoldedColour}} {
		line, marks := plotSeries(form.name, form.timings, form.colour)
		p.Series = append(p.Series, line, marks)
		sizes, times = append(sizes, marks.XValues...), append(times, marks.YValues...)
	}
	if len(sizes) == 0 { // Nothing finished in time.
		sizes, times = []float64{0, 1}, []float64{-1, 0}
	}
	grid := chartdraw.Style{StrokeColor: gridColour, StrokeWidth: 1}
	p.XAxis = chartdraw.XAxis{Name: "size n", Ticks: sizeTicks(slices.Min(sizes), slices.Max(sizes)), GridMajorStyle: grid, GridMinorStyle: grid}
	p.YAxis = chartdraw.YAxis{Name: "time", Ticks: timeTicks(slices.Min(times), slices.Max(times)), GridMajorStyle: grid, GridMinorStyle: grid}
	p.YAxisSecondary.Style.Hidden = true
	p.Elements = []chartdraw.Renderable{chartdraw.Legend(&p), plotTitle(result.Name)}
	return &p
}

func plotTitle(title string) chartdraw.Renderable {
	return func(r chartdraw.Renderer, area chartdraw.Box, style chartdraw.Style) {
		style.FontSize, style.FontColor = 12, drawing.ColorBlack
		chartdraw.Draw.Text(r, title, area.Left, area.Top-titleHeight/3, style)
	}
}

func plotSeries(name string, timings []rrru.Timing, colour drawing.Color) (line, marks chartdraw.ContinuousSeries) {
	if growth := rrru.Growth(timings); growth != "" {
		name += ", fits " + growth
	}
	line.Name, line.Style = name, chartdraw.Style{StrokeColor: colour, StrokeWidth: 2}
	marks.Style = chartdraw.Style{StrokeWidth: chartdraw.Disabled, DotColor: colour, DotWidth: 3}
	for _, t := range slices.SortedFunc(slices.Values(timings), func(a, b rrru.Timing) int { return a.N.Cmp(b.N) }) {
		if t.Stopped != "" || t.Total <= 0 {
			continue
		}
		x, y := t.Log2(), math.Log10(t.Total.Seconds())
		marks.XValues, marks.YValues = append(marks.XValues, x), append(marks.YValues, y)
		// A size and its neighbour share a place on the axis: the line takes one of them.
		if n := len(line.XValues); n == 0 || x-line.XValues[n-1] > 0.01 {
			line.XValues, line.YValues = append(line.XValues, x), append(line.YValues, y)
		}
	}
	return line, marks
}

// sizeTicks marks about five powers of two, from below low to above high.
func sizeTicks(low, high float64) []chartdraw.Tick {
	step := 1.0
	for i := 0; (high-low)/step > 5; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	var ticks []chartdraw.Tick
	for exponent := math.Floor(low/step) * step; exponent < high+step || len(ticks) < 2; exponent += step {
		ticks = append(ticks, chartdraw.Tick{Value: exponent, Label: fmt.Sprintf("2^%.0f", exponent)})
	}
	return ticks
}

// timeTicks marks each power of ten, and leaves room at the top for the legend.
func timeTicks(low, high float64) []chartdraw.Tick {
	var ticks []chartdraw.Tick
	for exponent := max(int(math.Floor(low)), -9); float64(exponent) < high+0.2*(high-low)+1 || len(ticks) < 2; exponent++ {
		thousands := min((exponent+9)/3, 3)
		unit := [...]string{"ns", "µs", "ms", "s"}[thousands]
		ticks = append(ticks, chartdraw.Tick{Value: float64(exponent), Label: fmt.Sprintf("%.0f %s", math.Pow10(exponent+9-3*thousands), unit)})
	}
	return ticks
}
