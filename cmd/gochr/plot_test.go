package main

import (
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/go-analyze/charts/chartdraw"

	"github.com/gochr/gochr/rrru"
)

func TestPlotSpreadsSmallSizesAndNamesEveryLine(t *testing.T) {
	at := func(exponent uint, more int64) rrru.Timing {
		n := new(big.Int).Lsh(big.NewInt(1), exponent)
		return rrru.Timing{N: n.Add(n, big.NewInt(more)), CPU: time.Millisecond}
	}
	panel := plotPanel(benchResult{table: rrru.Table{
		Original: []rrru.Timing{at(15, 0), at(22, 0)},
		Unfolded: []rrru.Timing{at(25, 0), at(1600, 0), at(25, 1), at(1600, 1)},
	}})
	var names []string
	for _, series := range panel.Series {
		names = append(names, series.GetName())
	}
	if len(names) != 3 || slices.Contains(names, "") || names[2] != "unfolded, at n+1" {
		t.Errorf("the lines are %q", names)
	}
	original, ticks := panel.Series[0].(chartdraw.ContinuousSeries).XValues, panel.XAxis.Ticks
	if share := (original[1] - original[0]) / (ticks[len(ticks)-1].Value - ticks[0].Value); share < 0.25 {
		t.Errorf("the original takes %.3f of the width", share)
	}
}
