package state

import (
	"slices"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// untag makes ordinary product of all that names a nomination which is no longer open.
func untag(sc *network.Scenario, plan *schedule.Schedule) {
	open := indexBy(sc.Nominations, func(n *network.Nomination) string { return n.ID })
	stale := func(id, product string) bool { return id != "" && (open[id] == nil || open[id].Product != product) }
	clean := func(linefill []network.Parcel) []network.Parcel {
		linefill = slices.Clone(linefill)
		for i, parcel := range linefill {
			if stale(parcel.Nomination, parcel.Product) {
				linefill[i].Nomination = ""
			}
		}
		return linefill
	}
	for i := range plan.Runs {
		if r := &plan.Runs[i]; stale(r.Nomination, r.Product) {
			r.Nomination = ""
		}
	}
	sc.Pipes = slices.Clone(sc.Pipes)
	for i := range sc.Pipes {
		sc.Pipes[i].Linefill = clean(sc.Pipes[i].Linefill)
	}
	for i := range sc.Surveys {
		sc.Surveys[i].Linefill = clean(sc.Surveys[i].Linefill)
	}
}

// inheritTags gives each survey that names no nomination those of the linefill
// that it replaces: a densitometer sees products, not orders.
func inheritTags(sc *network.Scenario, plan *schedule.Schedule) {
	if len(sc.Nominations) == 0 {
		return
	}
	tagged := func(p network.Parcel) bool { return p.Nomination != "" }
	before := *sc
	var projected [][]network.Parcel
	for i := range sc.Surveys {
		survey := &sc.Surveys[i]
		if i == 0 || !survey.Time.Equal(sc.Surveys[i-1].Time) {
			projected, before.Surveys = nil, sc.Surveys[:i]
		}
		if slices.ContainsFunc(survey.Linefill, tagged) {
			continue
		}
		if projected == nil {
			past, _ := plan.Split(survey.Time)
			projected = flow.Simulate(&before, past).Linefill(survey.Time)
		}
		pipe := slices.IndexFunc(sc.Pipes, func(p network.Pipe) bool { return p.ID == survey.Pipe })
		if slices.ContainsFunc(projected[pipe], tagged) {
			survey.Linefill = overlayTags(survey.Linefill, projected[pipe])
		}
	}
}

// overlayTags hands each product's projected tags, in their order along the
// pipe, to the measured parcels of that product.
func overlayTags(measured, projected []network.Parcel) []network.Parcel {
	var linefill []network.Parcel
	for _, parcel := range measured {
		for i := range projected {
			source := &projected[i]
			if share := min(parcel.Volume, source.Volume); source.Product == parcel.Product && share > dust {
				linefill = append(linefill, network.Parcel{Product: parcel.Product, Volume: share, Batch: source.Batch, Nomination: source.Nomination})
				parcel.Volume, source.Volume = parcel.Volume-share, source.Volume-share
			}
		}
		if parcel.Volume > dust {
			linefill = append(linefill, parcel)
		}
	}
	return linefill
}
