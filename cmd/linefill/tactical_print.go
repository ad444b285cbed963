package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/linefill/linefill/reschedule/tactical"
)

const quarterMinute = "2006-01-02 15:04"

func printQuarter(w io.Writer, p *tactical.Plan) {
	fmt.Fprintf(w, "%s: %s to %s, %s\n", p.Name, p.Start.Format(quarterMinute), p.End.Format(quarterMinute), counted(len(p.Lots), "lot"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "\n%-16s\tmodel\tsimulated\t\n", "cost")
	row := func(name string, model, simulated float64) {
		fmt.Fprintf(table, "%-16s\t%s\t%s\t\n", name, grouped(model), grouped(simulated))
	}
	row("transport", p.Model.Transport, p.Simulated.Transport)
	row("operating limits", p.Model.Operating, p.Simulated.Operating)
	row("physical limits", p.Model.Physical, p.Simulated.Physical)
	row("total", p.Model.Total, p.Simulated.Total)
	table.Flush()
	if p.Bound > 0 {
		fmt.Fprintf(w, "No plan costs less than %s in the model (gap %.1f %%).\n", grouped(p.Bound), 100*(1-p.Bound/p.Model.Total))
	}
	printQuarterVolumes(w, p)
	printQuarterShips(w, p)
	printBreaches(w, p)
	if len(p.Targets) > 0 {
		fmt.Fprintf(w, "\nFor the scenario: %s, %s, %d withdrawn\n",
			counted(len(p.Targets), "stock target"), counted(len(p.Ships), "ship call"), len(p.Withdrawn))
	}
}

// printQuarterVolumes counts a lot in the month of its planned departure.
func printQuarterVolumes(w io.Writer, p *tactical.Plan) {
	var months []string
	for _, day := range p.Times[:len(p.Times)-1] {
		months = append(months, day.Format("2006-01"))
	}
	months = slices.Compact(months)
	volumes := map[string]map[string]float64{}
	for _, lot := range p.Lots {
		if mode := strings.Join(lot.Modes, "+"); !lot.Planned.Before(p.Start) {
			if volumes[mode] == nil {
				volumes[mode] = map[string]float64{}
			}
			volumes[mode][lot.Planned.Format("2006-01")] += lot.Volume
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "\n%-16s\t%s\t\n", p.VolumeUnit+" sent", strings.Join(months, "\t"))
	for _, mode := range slices.Sorted(maps.Keys(volumes)) {
		fmt.Fprintf(table, "%-16s\t", mode)
		for _, month := range months {
			fmt.Fprintf(table, "%s\t", grouped(volumes[mode][month]))
		}
		fmt.Fprintln(table)
	}
	table.Flush()
}

func printQuarterShips(w io.Writer, p *tactical.Plan) {
	lots := slices.DeleteFunc(slices.Clone(p.Lots), func(lot tactical.Lot) bool {
		return !slices.Contains(lot.Modes, "ship") || lot.Received.Before(p.Start)
	})
	if len(lots) == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s by ship:\n", counted(len(lots), "lot"))
	printSome(w, lots, func(lot tactical.Lot) string {
		line := fmt.Sprintf("%s  %s %s of %s from %s to %s, due %s", lot.Departure.Format(time.DateOnly),
			grouped(lot.Volume), p.VolumeUnit, lot.Product, lot.From, lot.To, lot.Received.Format(time.DateOnly))
		if lot.Committed {
			line += " (committed)"
		}
		return line
	})
}

// printBreaches puts the physical limits first, and then the worst.
func printBreaches(w io.Writer, p *tactical.Plan) {
	if len(p.Breaches) == 0 {
		fmt.Fprintln(w, "\nEvery stock ends every day within its limits.")
		return
	}
	rank := map[string]int{"min": 1, "max": 1}
	breaches := slices.SortedStableFunc(slices.Values(p.Breaches), func(a, b tactical.Breach) int {
		return cmp.Or(rank[a.Limit]-rank[b.Limit], cmp.Compare(b.Worst, a.Worst))
	})
	side := map[string]string{"heel": "below", "min": "below", "max": "above", "capacity": "above"}
	fmt.Fprintf(w, "\n%s passed in the simulation:\n", counted(len(breaches), "limit"))
	printSome(w, breaches, func(b tactical.Breach) string {
		return fmt.Sprintf("%s %s: up to %s %s %s %s on %s, first on %s", b.Site, strings.Join(b.Products, "+"),
			grouped(math.Round(b.Worst)), p.VolumeUnit, side[b.Limit], b.Limit, counted(b.Days, "day"), b.First.Format(time.DateOnly))
	})
}

func writeQuarterCSV(dir string, p *tactical.Plan) error {
	number := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	// A spreadsheet would run a name that looks like a formula.
	name := func(text string) string {
		if strings.IndexAny(text, "=+-@") == 0 {
			return "'" + text
		}
		return text
	}
	lots := [][]string{{"id", "route", "modes", "product", "from", "to", "volume", "cost", "committed", "planned", "departure", "sent", "arrival", "received"}}
	for _, l := range p.Lots {
		row := []string{
			name(l.ID), name(l.Route), strings.Join(l.Modes, "+"), name(l.Product), name(l.From), name(l.To),
			number(l.Volume), number(l.Cost), strconv.FormatBool(l.Committed),
		}
		for _, t := range []time.Time{l.Planned, l.Departure, l.Sent, l.Arrival, l.Received} {
			row = append(row, t.Format(time.RFC3339))
		}
		lots = append(lots, row)
	}
	stocks := [][]string{{"site", "product", "time", "stock"}}
	for _, stock := range p.Stocks {
		for i, level := range stock.Levels {
			stocks = append(stocks, []string{name(stock.Site), name(stock.Product), p.Times[i].Format(time.RFC3339), number(level)})
		}
	}
	write := func(file string, rows [][]string) error {
		var data bytes.Buffer
		if err := csv.NewWriter(&data).WriteAll(rows); err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, file), data.Bytes(), 0o644)
	}
	return errors.Join(write("lots.csv", lots), write("stocks.csv", stocks))
}
