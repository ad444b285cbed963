package main

import (
	"cmp"
	"slices"

	"github.com/linefill/linefill/state/network"
)

// priority is the weight by which Felizari (2009, equation 2) orders batches:
// the lower, the sooner. Times are hours from the start.
func priority(canSend, mustSend, canReceive, mustReceive float64) float64 {
	weigh := func(can, must float64) float64 {
		return can + (must+1-can)*can/(must+1) + (can+must)/(can+must+1)
	}
	return weigh(canSend, mustSend) + weigh(canReceive, mustReceive)
}

// ordering lists a scenario's nominations by priority. An open window is the whole horizon.
func ordering(sc *network.Scenario) []string {
	hours := func(window network.Period) (since, until float64) {
		return max(0, cmp.Or(window.Since, sc.Start).Sub(sc.Start).Hours()), max(0, cmp.Or(window.Until, sc.End()).Sub(sc.Start).Hours())
	}
	var ids []string
	weights := map[string]float64{}
	for _, n := range sc.Nominations {
		canSend, mustSend := hours(n.Send)
		canReceive, mustReceive := hours(n.Receive)
		ids, weights[n.ID] = append(ids, n.ID), priority(canSend, mustSend, canReceive, mustReceive)
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(weights[a], weights[b]) })
	return ids
}
