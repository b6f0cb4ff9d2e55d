package main

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gochr/gochr/rrru"
)

const (
	panelWidth  = 11 * vg.Centimeter
	panelHeight = 9 * vg.Centimeter
)

// These two differ in lightness as well as hue, so they survive grey and colour blindness.
var (
	originalColour = color.RGBA{0xE6, 0x7E, 0x00, 0xFF}
	unfoldedColour = color.RGBA{0x00, 0x5A, 0x9C, 0xFF}
)

// plotFormat returns the image format that a file's name asks for.
func plotFormat(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("cannot plot to %s: the name must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

// writePlot draws one log-log panel for each benchmark, side by side.
func writePlot(path string, results []benchResult) error {
	format, err := plotFormat(path)
	if err != nil {
		return err
	}
	canvas, err := draw.NewFormattedCanvas(panelWidth*vg.Length(len(results)), panelHeight, format)
	if err != nil {
		return err
	}
	tiles := draw.Tiles{Rows: 1, Cols: len(results), PadX: 18, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 12}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())
	for i, result := range results {
		panel, err := plotPanel(result)
		if err != nil {
			return err
		}
		panel.Draw(tiles.At(whole, i, 0))
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = canvas.WriteTo(file)
	return errors.Join(err, file.Close())
}

// plotPanel takes the logarithms itself, as sizes like 2^1600 are not floats.
func plotPanel(result benchResult) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = result.Name, "size n", "time"
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(sizeTicks), plot.TickerFunc(timeTicks)
	p.Legend.Top, p.Legend.Padding, p.Legend.YOffs = true, 3, -3
	p.Legend.TextStyle.Font.Size = 10
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xE0}, color.Gray{0xE0}
	p.Add(grid)
	err := errors.Join(
		plotSeries(p, "original", result.table.Original, originalColour, draw.BoxGlyph{}),
		plotSeries(p, "unfolded", result.table.Unfolded, unfoldedColour, draw.CircleGlyph{}))
	if p.X.Min > p.X.Max { // Nothing finished in time.
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, -1, 0
	}
	margin := max(0.04*(p.X.Max-p.X.Min), 0.5)
	p.X.Min, p.X.Max = p.X.Min-margin, p.X.Max+margin
	// The legend goes in the room left at the top.
	p.Y.Min, p.Y.Max = math.Floor(p.Y.Min), math.Ceil(p.Y.Max+0.2*(p.Y.Max-p.Y.Min))
	return p, err
}

func plotSeries(p *plot.Plot, name string, timings []rrru.Timing, colour color.Color, shape draw.GlyphDrawer) error {
	var points plotter.XYs
	for _, t := range slices.SortedFunc(slices.Values(timings), func(a, b rrru.Timing) int { return a.N.Cmp(b.N) }) {
		if t.Stopped == "" && t.Total > 0 {
			points = append(points, plotter.XY{X: t.Log2(), Y: math.Log10(t.Total.Seconds())})
		}
	}
	if len(points) == 0 {
		return nil
	}
	// A size and its neighbour share a place on the axis: the line takes one of them.
	line, err := plotter.NewLine(slices.CompactFunc(slices.Clone(points), func(a, b plotter.XY) bool { return math.Abs(a.X-b.X) < 0.01 }))
	if err != nil {
		return err
	}
	marks, err := plotter.NewScatter(points)
	if err != nil {
		return err
	}
	line.Color, line.Width, marks.Color, marks.Shape = colour, 1.2, colour, shape
	p.Add(line, marks)
	if growth := rrru.Growth(timings); growth != "" {
		name += ", fits " + growth
	}
	p.Legend.Add(name, line, marks)
	return nil
}

// sizeTicks marks about five powers of two.
func sizeTicks(low, high float64) []plot.Tick {
	step := 1.0
	for i := 0; (high-low)/step > 6; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	var ticks []plot.Tick
	for exponent := math.Ceil(max(low, 0)/step) * step; exponent <= high; exponent += step {
		ticks = append(ticks, plot.Tick{Value: exponent, Label: fmt.Sprintf("2^%.0f", exponent)})
	}
	return ticks
}

// timeTicks marks each power of ten.
func timeTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for exponent := max(int(math.Ceil(low)), -9); float64(exponent) <= high; exponent++ {
		thousands := min((exponent+9)/3, 3)
		unit := [...]string{"ns", "µs", "ms", "s"}[thousands]
		ticks = append(ticks, plot.Tick{Value: float64(exponent), Label: fmt.Sprintf("%.0f %s", math.Pow10(exponent+9-3*thousands), unit)})
	}
	return ticks
}
