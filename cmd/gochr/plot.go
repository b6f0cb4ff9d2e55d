package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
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
	panelHeight = 400
	panelMargin = 16
	titleHeight = 36
	// The legend is under the axis, where it can cover no line.
	axisHeight  = 56
	legendLine  = 16
	legendLines = 4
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
		panel.Background.Padding = chartdraw.NewBox(titleHeight, i*panelWidth+2*panelMargin, panelMargin, legendLines*legendLine)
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
	original, unfolded := finished(result.table.Original), finished(result.table.Unfolded)
	axis := sizeAxisFor(original, unfolded)
	var sizes, times []float64
	for _, series := range slices.Concat(plotSeries("original", original, axis, originalColour), plotSeries("unfolded", unfolded, axis, unfoldedColour)) {
		p.Series = append(p.Series, series)
		sizes, times = append(sizes, series.XValues...), append(times, series.YValues...)
	}
	if len(sizes) == 0 { // Nothing finished in time.
		sizes, times = []float64{0, 1}, []float64{-1, 0}
	}
	grid := chartdraw.Style{StrokeColor: gridColour, StrokeWidth: 1}
	p.XAxis = chartdraw.XAxis{Name: axis.name, Ticks: axis.ticks(slices.Min(sizes), slices.Max(sizes)), GridMajorStyle: grid, GridMinorStyle: grid}
	p.YAxis = chartdraw.YAxis{Name: "processor time", Ticks: timeTicks(slices.Min(times), slices.Max(times)), GridMajorStyle: grid, GridMinorStyle: grid}
	p.YAxisSecondary.Style.Hidden = true
	p.Elements = []chartdraw.Renderable{plotLegend(p.Series), plotTitle(result.Name)}
	return &p
}

func plotTitle(title string) chartdraw.Renderable {
	return func(r chartdraw.Renderer, area chartdraw.Box, style chartdraw.Style) {
		style.FontSize, style.FontColor = 12, drawing.ColorBlack
		chartdraw.Draw.Text(r, title, area.Left, area.Top-titleHeight/3, style)
	}
}

func plotLegend(series []chartdraw.Series) chartdraw.Renderable {
	const sample = 30
	return func(r chartdraw.Renderer, area chartdraw.Box, text chartdraw.Style) {
		text.FontSize, text.FontColor = 10, drawing.ColorBlack
		for i, s := range series {
			y := area.Bottom + axisHeight + (i+1)*legendLine
			s.GetStyle().GetStrokeOptions().WriteDrawingOptionsToRenderer(r)
			r.MoveTo(area.Left, y-legendLine/4)
			r.LineTo(area.Left+sample, y-legendLine/4)
			r.Stroke()
			chartdraw.Draw.Text(r, s.GetName(), area.Left+sample+legendLine/2, y, text)
		}
	}
}

// finished returns the timings that can be plotted, by size.
func finished(timings []rrru.Timing) []rrru.Timing {
	timings = slices.DeleteFunc(slices.Clone(timings), func(t rrru.Timing) bool { return t.Stopped != "" || t.CPU <= 0 })
	slices.SortFunc(timings, func(a, b rrru.Timing) int { return a.N.Cmp(b.N) })
	return timings
}

// plotSeries returns the line of one form. Sizes such as 2^k and 2^k+1 share a place
// on the axis but not their times, so the second of such a pair is on a dashed line.
func plotSeries(name string, timings []rrru.Timing, axis sizeAxis, colour drawing.Color) []chartdraw.ContinuousSeries {
	style := chartdraw.Style{StrokeColor: colour, StrokeWidth: 2, DotColor: colour, DotWidth: 3}
	line := chartdraw.ContinuousSeries{Name: name, Style: style}
	style.StrokeWidth, style.StrokeDashArray, style.DotWidth = 1, []float64{4, 3}, 2
	successors := chartdraw.ContinuousSeries{Name: name + ", at n+1", Style: style}
	if growth := rrru.Growth(timings); growth != "" {
		line.Name += ", fits " + growth
	}
	for i, t := range timings {
		series := &line
		if i > 0 && t.Log2()-timings[i-1].Log2() < 0.01 && new(big.Int).Sub(t.N, timings[i-1].N).Cmp(big.NewInt(1)) == 0 {
			series = &successors
		}
		series.XValues = append(series.XValues, axis.place(t.Log2()))
		series.YValues = append(series.YValues, math.Log10(t.CPU.Seconds()))
	}
	if len(successors.XValues) == 0 {
		return []chartdraw.ContinuousSeries{line}
	}
	return []chartdraw.ContinuousSeries{line, successors}
}

// sizeAxis places a size, given its binary logarithm.
type sizeAxis struct {
	name  string
	place func(exponent float64) float64
	ticks func(low, high float64) []chartdraw.Tick
}

// sizeAxisFor returns a logarithmic axis. The unfolded sizes may dwarf the original's:
// on an axis up to 2^1600, 2^22 lies at the left edge. In that case the original's
// sizes get two fifths of the width, and the rest of the axis is logarithmic in the
// exponent.
func sizeAxisFor(original, unfolded []rrru.Timing) sizeAxis {
	if len(original) == 0 || len(unfolded) == 0 || unfolded[len(unfolded)-1].Log2() < 8*(original[len(original)-1].Log2()+2) {
		return sizeAxis{"size n", func(exponent float64) float64 { return exponent }, sizeTicks}
	}
	least, most := math.Floor(max(min(original[0].Log2(), unfolded[0].Log2()), 0)), math.Ceil(unfolded[len(unfolded)-1].Log2())
	step := max(math.Ceil((original[len(original)-1].Log2()-least)/2), 1)
	knee := least + 2*step
	place := func(exponent float64) float64 {
		if exponent <= knee {
			return (exponent - least) / step
		}
		return 2 + 3*math.Log(exponent/knee)/math.Log(most/knee)
	}
	beyond := func(thirds float64) float64 {
		exponent := knee * math.Pow(most/knee, thirds/3)
		unit := math.Pow10(int(math.Log10(exponent)))
		return math.Round(exponent/unit) * unit
	}
	var ticks []chartdraw.Tick
	for _, exponent := range []float64{least, least + step, knee, beyond(1), beyond(2), most} {
		ticks = append(ticks, chartdraw.Tick{Value: place(exponent), Label: fmt.Sprintf("2^%.0f", exponent)})
	}
	return sizeAxis{fmt.Sprintf("size n, compressed past 2^%.0f", knee), place, func(_, _ float64) []chartdraw.Tick { return ticks }}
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

// timeTicks marks each power of ten.
func timeTicks(low, high float64) []chartdraw.Tick {
	var ticks []chartdraw.Tick
	for exponent := max(int(math.Floor(low)), -9); float64(exponent) < high+1 || len(ticks) < 2; exponent++ {
		thousands := min((exponent+9)/3, 3)
		unit := [...]string{"ns", "µs", "ms", "s"}[thousands]
		ticks = append(ticks, chartdraw.Tick{Value: float64(exponent), Label: fmt.Sprintf("%.0f %s", math.Pow10(exponent+9-3*thousands), unit)})
	}
	return ticks
}
