package network_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/linefill/linefill/state/network"
)

// chain is A - B - C - D. Its middle pipe is laid from C to B, and is reversible.
func chain() *network.Scenario {
	wide := network.Range{Min: 100, Max: 500}
	return &network.Scenario{
		Pipes: []network.Pipe{
			{ID: "ab", From: "A", To: "B", Rate: wide, Rates: []network.ProductRange{{Product: "heavy", Range: network.Range{Max: 150}}}},
			{ID: "cb", From: "C", To: "B", Rate: wide, ReverseRate: &network.Range{Min: 200, Max: 400}},
			{ID: "cd", From: "C", To: "D", Rate: wide},
		},
		Routes: []network.Route{
			{ID: "down", From: "A", Pipes: []string{"ab", "cb", "cd"}, Rate: &network.Range{Max: 300}},
			{ID: "jet-only", From: "A", Pipes: []string{"ab", "cb"}, Products: []string{"jet"}},
			{ID: "uphill", From: "C", Pipes: []string{"cb", "ab"}},
			{ID: "spur", From: "C", Pipes: []string{"cd"}, Products: []string{"jet"}},
		},
	}
}

func TestLineUpsArePipesAndStretchesOfRoutes(t *testing.T) {
	var got []string
	for _, l := range chain().LineUps() {
		got = append(got, fmt.Sprintf("%s%s legs=%d routes=%d", l.From, l.To, len(l.Legs), len(l.Routes)))
	}
	want := []string{
		"AB legs=1 routes=0", "CB legs=1 routes=0", "BC legs=1 routes=0", "CD legs=1 routes=1",
		"AC legs=2 routes=2", "AD legs=3 routes=1", "BD legs=2 routes=1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestRatesMeetEveryLegAndOneRoute(t *testing.T) {
	sc := chain()
	lineUps := sc.LineUps()
	for _, c := range []struct {
		ends, product string
		want          network.Range // zero where the product cannot go
	}{
		{"AB", "diesel", network.Range{Min: 100, Max: 500}},
		{"AB", "heavy", network.Range{Min: 100, Max: 150}},
		{"AC", "diesel", network.Range{Min: 200, Max: 300}},
		{"AC", "jet", network.Range{Min: 200, Max: 400}},
		{"AC", "heavy", network.Range{}},
		{"CD", "diesel", network.Range{}},
	} {
		l := lineUps[slices.IndexFunc(lineUps, func(l network.LineUp) bool { return l.From+l.To == c.ends })]
		if got, possible := sc.Rates(&l, c.product); got != c.want || possible != (c.want.Max > 0) {
			t.Errorf("%s over %s: got %v, %v", c.product, c.ends, got, possible)
		}
	}
	if backwards := sc.LegRates(network.Leg{Pipe: 0}, "diesel"); backwards.Min <= backwards.Max {
		t.Errorf("a one-way pipe runs backwards at %v", backwards)
	}
}
