package main

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/linefill/linefill/state/network"
)

// table is table 1 of Felizari (2009): the four times, and the weight printed for them.
// Its last row has 6380 where only 638 gives the printed weight.
var table = [][5]float64{
	{0, 684, 0, 130, 1.990},
	{0, 682, 0, 2000, 1.996},
	{77, 263, 171, 217, 341.403},
	{139, 1224, 147, 328, 492.544},
	{503, 827, 0, 729, 702.431},
	{392, 434, 368, 433, 856.710},
	{372, 1457, 302, 483, 1066.647},
	{436, 797, 410, 668, 1204.512},
	{527, 713, 657, 703, 1367.884},
	{604, 1689, 457, 638, 1581.294},
}

func TestPriorityGivesThePrintedWeights(t *testing.T) {
	for _, row := range table {
		if got := priority(row[0], row[1], row[2], row[3]); math.Abs(got-row[4]) > 0.0025 {
			t.Errorf("%v: got %.4f", row, got)
		}
	}
}

func TestOrderingIsThatOfTheTable(t *testing.T) {
	sc := &network.Scenario{Start: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)}
	at := func(hours float64) time.Time { return sc.Start.Add(time.Duration(hours) * time.Hour) }
	var want []string
	for i, row := range table {
		want = append(want, fmt.Sprint(i))
		sc.Nominations = slices.Insert(sc.Nominations, 0, network.Nomination{
			ID: want[i], Send: network.Period{Since: at(row[0]), Until: at(row[1])}, Receive: network.Period{Since: at(row[2]), Until: at(row[3])},
		})
	}
	if got := ordering(sc); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
