package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linefill/linefill/reschedule/tactical"
	"github.com/linefill/linefill/state/network"
)

const (
	exampleOutlook = "../../examples/tactical/light-9.yaml"
	exampleLight9  = "../../examples/cases/light-9.json"
	exampleHarbour = "../../examples/cases/harbour-line-130h.json"
)

// Nothing here depends on how far the search gets in its time.
func TestTacticalHandsTheExampleOver(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	out, err := printedBy("tactical", exampleOutlook, "--time", "300ms", "--scenario", exampleLight9,
		"--scenario-out", in("march.yaml"), "--out", in("plan.json"), "--csv", in("tables"))
	if err != nil || !strings.Contains(out, "39 stock targets") || !strings.Contains(out, "28,800 m3 of kerosene from N9 to north-port") {
		t.Fatalf("%v\n%s", err, out)
	}
	sc, err := network.LoadFile(in("march.yaml"))
	if err != nil || sc.Ships[0].ID != "ship-1" {
		t.Fatalf("the scenario: %v", err)
	}
	plan, err := tactical.LoadPlan(in("plan.json"))
	if err != nil {
		t.Fatal(err)
	}
	// Any one target may equal its tank's stock, which is the target that the example came with.
	moved := 0
	for _, tank := range sc.Tanks {
		if !slices.Contains(plan.Targets, tactical.Target{Site: tank.Site, Product: tank.Product, Stock: *tank.Target}) {
			t.Errorf("the target of %s at %s is %v, not the plan's", tank.Product, tank.Site, *tank.Target)
		}
		if *tank.Target != tank.Stock {
			moved++
		}
	}
	if moved == 0 {
		t.Error("no target has moved")
	}
	data, err := os.ReadFile(in("tables/stocks.csv"))
	rows, _ := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) != 1+44*93 {
		t.Errorf("%d rows of stocks, %v", len(rows), err)
	}
	out, err = printedBy("tactical", exampleOutlook, "--time", "50ms", "--scenario", in("march.yaml"), "--previous", in("plan.json"), "--json")
	if err != nil || !json.Valid([]byte(out)) {
		t.Errorf("refreshing: %v", err)
	}
}

func TestSweepPrintsAndDraws(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "sweep.svg")
	out, err := printedBy("sweep", "../../examples/cases/heavy-oil-1-3d-4h.json", "--from", "4h", "--to", "12h", "--iterations", "2000", "--svg", picture)
	if err != nil || !strings.Contains(out, "Shortest feasible horizon: 4h") || !strings.Contains(out, "8h") {
		t.Errorf("%v\n%s", err, out)
	}
	var svg struct {
		Points []struct{} `xml:"circle"`
	}
	if data, err := os.ReadFile(picture); err != nil || xml.Unmarshal(data, &svg) != nil || len(svg.Points) != 3 {
		t.Errorf("%d points, %v", len(svg.Points), err)
	}
	out, err = printedBy("sweep", exampleHarbour, "--from", "10h", "--to", "10h", "--iterations", "2000", "--json")
	if err != nil || !strings.Contains(out, `"shortest_feasible": null`) {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestTacticalAndSweepRefuseBeforeSearching(t *testing.T) {
	for want, args := range map[string][]string{
		"need --scenario":      {"tactical", exampleOutlook, "--scenario-out", "x.yaml"},
		"cannot write":         {"tactical", exampleOutlook, "--out", "no/such/plan.json"},
		"no tank in common":    {"tactical", exampleOutlook, "--scenario", exampleHarbour},
		"is below --from":      {"sweep", exampleHarbour, "--from", "9d"},
		"--step: must be":      {"sweep", exampleHarbour, "--step", "0"},
		"use a longer --step":  {"sweep", exampleHarbour, "--step", "1m"},
		"horizon of 48000h":    {"sweep", exampleHarbour, "--from", "2000d", "--to", "2000d"},
		"not a duration such ": {"sweep", exampleHarbour, "--to", "soon"},
	} {
		if _, err := printedBy(args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: want %q in: %v", args, want, err)
		}
	}
}
