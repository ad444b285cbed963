package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/linefill/linefill/reschedule"
	"github.com/linefill/linefill/state/network"
)

const sweepBarWidth = 40

// sweepMarks are the feasible trials that stand out; nil when none is feasible.
type sweepMarks struct{ shortest, cheapest, dearest *reschedule.Trial }

func markSweep(trials []reschedule.Trial) (m sweepMarks) {
	for i := range trials {
		switch t := &trials[i]; {
		case !t.Feasible():
		case m.shortest == nil:
			m = sweepMarks{t, t, t}
		case t.Report.Cost < m.cheapest.Report.Cost*(1-1e-4):
			m.cheapest = t
		case t.Report.Cost > m.dearest.Report.Cost:
			m.dearest = t
		}
	}
	return m
}

// printSweep draws bars for feasible horizons only, since the price of shortage would dwarf them.
func printSweep(w io.Writer, trials []reschedule.Trial) {
	marks := markSweep(trials)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "horizon\tcost\tunserved %s\tpeak hours\tinterfaces\t\n", trials[0].Scenario.Unit())
	for _, t := range trials {
		bar := "not feasible"
		if t.Feasible() {
			bar = strings.Repeat("█", int(math.Round(sweepBarWidth*t.Report.Cost/max(marks.dearest.Report.Cost, 1e-9))))
		}
		fmt.Fprintf(table, "%s\t%.2f\t%.0f\t%.1f\t%.0f\t  %s\n", t.Scenario.Horizon, t.Report.Cost, t.Unserved(),
			t.Report.Totals[network.PeakHour], t.Report.Totals[network.Interfaces], bar)
	}
	table.Flush()
	if marks.shortest == nil {
		fmt.Fprintln(w, "\nNo feasible horizon was found. Try other horizons, or a longer --time.")
		return
	}
	note := ""
	if marks.shortest == &trials[0] {
		note = "; none shorter was tried"
	}
	fmt.Fprintf(w, "\nShortest feasible horizon: %s, at a cost of %s%s\n", marks.shortest.Scenario.Horizon, grouped(marks.shortest.Report.Cost), note)
	fmt.Fprintf(w, "Cheapest feasible horizon: %s, at a cost of %s\n", marks.cheapest.Scenario.Horizon, grouped(marks.cheapest.Report.Cost))
}

func printSweepJSON(w io.Writer, trials []reschedule.Trial) error {
	type row struct {
		Horizon  network.Duration `json:"horizon"`
		Feasible bool             `json:"feasible"`
		Cost     float64          `json:"cost"`
		Unserved float64          `json:"unserved"`
		Totals   network.Terms    `json:"totals"`
	}
	var out struct {
		Shortest *network.Duration `json:"shortest_feasible"`
		Horizons []row             `json:"horizons"`
	}
	if shortest := markSweep(trials).shortest; shortest != nil {
		out.Shortest = &shortest.Scenario.Horizon
	}
	for _, t := range trials {
		out.Horizons = append(out.Horizons, row{t.Scenario.Horizon, t.Feasible(), t.Report.Cost, t.Unserved(), t.Report.Totals})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(out)
}
