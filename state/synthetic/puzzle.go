package synthetic

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// buildPuzzle makes each lot a product of its own, shuffles the lots at
// random, and demands them in the last step where they have ended up.
func (g *generator) buildPuzzle() {
	g.begin(fmt.Sprintf("puzzle-%d-%d", g.Puzzle, g.Seed))
	step := cmp.Or(g.Step, network.Duration(time.Hour))
	moves := 2*g.Puzzle + 2
	g.sc.Horizon = step * network.Duration(moves+moves/2+1)
	for _, term := range network.AllTerms() {
		if !slices.Contains([]network.Term{network.Shortage, network.Volume}, term) {
			delete(g.sc.Costs, term)
		}
	}
	size := g.volume(1000)
	start := g.layOutPuzzle(size, size/step.Hours())

	// Of several shuffles, the one that leaves most lots at a new site.
	var wanted []tankKey
	for range 30 {
		hidden, end := g.shuffle(maps.Clone(start), moves, size)
		var moved []tankKey
		for _, product := range slices.Sorted(maps.Keys(end)) {
			if end[product] != start[product] {
				moved = append(moved, tankKey{end[product], product})
			}
		}
		if g.hidden == nil || len(moved) > len(wanted) {
			g.hidden, wanted = hidden, moved
		}
	}
	for _, key := range wanted {
		g.sc.Demand = append(g.sc.Demand, network.Flow{
			Site: key.site, Product: key.product, Rate: size / step.Hours(), Period: network.Period{Since: g.sc.End().Add(-time.Duration(step))},
		})
	}
}

// layOutPuzzle returns the site of each lot that starts in a tank.
func (g *generator) layOutPuzzle(size, rate float64) map[string]string {
	newLot := func() string {
		id := fmt.Sprintf("lot-%d", len(g.sc.Products)+1)
		g.sc.Products = append(g.sc.Products, network.Product{ID: id})
		return id
	}
	touching := map[[2]string]bool{}
	g.sc.Sites = []network.Site{{ID: "A1"}}
	for n := range 2 + g.Puzzle/4 {
		rates := network.Range{Min: rate / 2, Max: rate}
		pipe := network.Pipe{
			ID: fmt.Sprintf("S%d", n+1), From: pick(g.random, g.sc.Sites).ID, To: fmt.Sprintf("A%d", n+2), Rate: rates, ReverseRate: &rates,
		}
		for i := range 1 + g.random.IntN(2) {
			pipe.Linefill, pipe.Volume = append(pipe.Linefill, network.Parcel{Product: newLot(), Volume: size}), pipe.Volume+size
			touching[[2]string{pipe.Linefill[0].Product, pipe.Linefill[i].Product}] = true
		}
		g.sc.Sites, g.sc.Pipes = append(g.sc.Sites, network.Site{ID: pipe.To}), append(g.sc.Pipes, pipe)
	}
	// The first lot clashes with nothing, so that there is always a first move.
	start := map[string]string{}
	free := newLot()
	start[free] = pick(g.random, g.sc.Sites).ID
	for range g.Puzzle - 1 {
		start[newLot()] = pick(g.random, g.sc.Sites).ID
	}
	for i, a := range g.sc.Products {
		for _, b := range g.sc.Products[i+1:] {
			if pair := [2]string{a.ID, b.ID}; a.ID != free && b.ID != free && !touching[pair] && chance(g.random, 0.3) {
				g.sc.Incompatible = append(g.sc.Incompatible, pair)
			}
		}
		for _, site := range g.sc.Sites {
			tank := network.Tank{Site: site.ID, Product: a.ID, Capacity: size}
			if start[a.ID] == site.ID {
				tank.Stock = size
			}
			g.sc.Tanks = append(g.sc.Tanks, tank)
		}
	}
	return start
}

// shuffle pumps one whole lot after another, and returns where those in tanks then are.
func (g *generator) shuffle(at map[string]string, moves int, size float64) (*schedule.Schedule, map[string]string) {
	d := newDispatcher(g.sc)
	now, last := 0, ""
	for try := 0; d.batches < moves && try < 50*moves; try++ {
		l := lot{lineUp: &d.lineUps[g.random.IntN(len(d.lineUps))], product: pick(g.random, g.sc.Products).ID, volume: size, release: now}
		undoes := l.product == last && d.runs[len(d.runs)-1].Pipes[0] == d.pipeIDs(l.lineUp)[0]
		if at[l.product] != l.lineUp.From || undoes {
			continue
		}
		if out := d.try(l).delivered; d.send(l) {
			delete(at, l.product)
			last, now = out[0].product, d.freeAt[l.lineUp.Legs[0].Pipe]
			at[last] = l.lineUp.To
		}
	}
	return d.schedule(), at
}
