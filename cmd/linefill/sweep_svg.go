package main

import (
	"bytes"
	"fmt"
	"html"
	"math"

	"github.com/linefill/linefill/reschedule"
)

// The edges of the plot within the picture.
const plotLeft, plotRight, plotTop, plotBottom = 100.0, 730.0, 60.0, 350.0

// plotAxis maps values from low to high onto a stretch of the picture, with a round tick.
type plotAxis struct{ low, high, tick, since, until float64 }

func newPlotAxis(low, high, since, until float64) plotAxis {
	high = max(high, low+1)
	tick := math.Pow(10, math.Floor(math.Log10((high-low)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/tick > 8 {
			tick *= factor
		}
	}
	return plotAxis{math.Floor(low/tick) * tick, math.Ceil(high/tick) * tick, tick, since, until}
}

func (a plotAxis) at(value float64) float64 {
	return a.since + (a.until-a.since)*(value-a.low)/(a.high-a.low)
}

func (a plotAxis) eachTick(draw func(at float64, label string)) {
	for value := a.low; value < a.high+a.tick/2; value += a.tick {
		draw(a.at(value), grouped(value))
	}
}

func sweepSVG(trials []reschedule.Trial) []byte {
	var svg bytes.Buffer
	marks, top := markSweep(trials), 1.0
	if marks.dearest != nil {
		top = marks.dearest.Report.Cost * 1.1
	}
	x := newPlotAxis(trials[0].Scenario.Horizon.Hours(), trials[len(trials)-1].Scenario.Horizon.Hours(), plotLeft, plotRight)
	y := newPlotAxis(0, top, plotBottom, plotTop)
	label := func(x, y float64, style, text string) {
		fmt.Fprintf(&svg, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, style, html.EscapeString(text))
	}
	svg.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 410" font-family="sans-serif" font-size="13">` + "\n")
	svg.WriteString(`<rect width="760" height="410" fill="white"/>` + "\n")
	label(plotLeft, 24, `font-size="16" font-weight="bold"`, trials[0].Scenario.Name+": cost against horizon")
	label((plotLeft+plotRight)/2, 396, `text-anchor="middle"`, "horizon in hours (× not feasible)")
	x.eachTick(func(at float64, text string) { label(at, plotBottom+22, `text-anchor="middle"`, text) })
	y.eachTick(func(at float64, text string) {
		fmt.Fprintf(&svg, "<path d=\"M%.1f %.1fH%.1f\" stroke=\"#ddd\"/>\n", plotLeft, at, plotRight)
		label(plotLeft-12, at+4, `text-anchor="end"`, text)
	})
	for i, t := range trials {
		px, py := x.at(t.Scenario.Horizon.Hours()), y.at(t.Report.Cost)
		if !t.Feasible() {
			label(px, plotBottom+6, `text-anchor="middle" font-size="18" fill="#b3261e"`, "×")
			continue
		}
		if i > 0 && trials[i-1].Feasible() {
			fmt.Fprintf(&svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#1f5fa8\" stroke-width=\"2\"/>\n",
				x.at(trials[i-1].Scenario.Horizon.Hours()), y.at(trials[i-1].Report.Cost), px, py)
		}
		fmt.Fprintf(&svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"#1f5fa8\"><title>%s: %s</title></circle>\n", px, py, t.Scenario.Horizon, grouped(t.Report.Cost))
	}
	caption := "no feasible horizon found"
	if marks.shortest != nil {
		horizon := marks.shortest.Scenario.Horizon
		caption = "shortest feasible horizon: " + horizon.String()
		fmt.Fprintf(&svg, "<path d=\"M%.1f %.1fV%.1f\" stroke=\"#555\" stroke-dasharray=\"4\"/>\n", x.at(horizon.Hours()), plotTop, plotBottom)
	}
	label(plotLeft, 46, `fill="#555"`, caption)
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}
