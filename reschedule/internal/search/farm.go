package search

import (
	"math"
)

// farmBook prices tanks with rules beyond a plain tank's: settling, surge and
// shared capacity. Tanks that share a capacity are one farm. Their curves are
// still kept, to aim moves by.
type farmBook struct {
	model   *Model
	members []int32
	groups  []farmGroup
	// resting releases what is unsettled at the start.
	resting []taggedEdge
}

type farmGroup struct {
	members  []int32
	capacity float64
}

// farmLevel is one member as the farm is walked through time.
type farmLevel struct {
	level, resting float64
	// rates are indexed by the kinds of edge.
	rates                   [4]float64
	slope, blocked, refused float64
	regime                  int
}

// Kinds of a farm's edges.
const (
	moving int32 = iota
	settling
	receiving
	drawing
)

func (k *farmBook) home() int32 { return k.model.tanks[k.members[0]].site }

func (m *Model) indexFarms() {
	for at := range m.sites {
		// All of a site's groups go into one farm, since they may overlap.
		var farm *farmBook
		for _, shared := range m.sites[at].SharedCapacity {
			group := farmGroup{capacity: shared.Capacity}
			for _, product := range shared.Products {
				if t := m.tank(int32(at), m.productIndex[product]); t != none {
					farm = m.enrol(farm, t)
					group.members = append(group.members, m.tanks[t].member)
				}
			}
			if farm != nil {
				farm.groups = append(farm.groups, group)
			}
		}
	}
	for i := range m.tanks {
		t := &m.tanks[i]
		if t.farm == none && (t.Settling > 0 || len(t.Unsettled) > 0 || t.Surge != nil && !*t.Surge || m.prices.surge != 0) {
			m.enrol(nil, int32(i))
		}
	}
}

// enrol adds a tank to a farm, or to a new one if farm is nil.
func (m *Model) enrol(farm *farmBook, index int32) *farmBook {
	t := &m.tanks[index]
	switch {
	case t.farm != none:
		return farm
	case farm == nil:
		farm = &farmBook{model: m}
		t.farm = m.open(farm)
	default:
		t.farm = m.tanks[farm.members[0]].farm
	}
	t.member, farm.members = int32(len(farm.members)), append(farm.members, index)
	for _, rest := range t.Unsettled {
		since, until := m.span(rest.Period)
		if rest.Since.IsZero() {
			since = 0
		}
		if rest.Until.IsZero() || until < since+0.01 {
			until = since + 0.01
		}
		if rate := rest.Volume / (until - since); until > 0 {
			t.resting += rate * (until - max(since, 0))
			farm.resting = append(farm.resting, taggedEdge{max(since, 0), -rate, t.member, settling}, taggedEdge{until, rate, t.member, settling})
		}
	}
	return farm
}

func (k *farmBook) edges(entries []entry, w *workspace) []taggedEdge {
	w.edges = append(w.edges[:0], k.resting...)
	for _, e := range entries {
		t := &k.model.tanks[e.ledger]
		add := func(delay, step float64, kind int32) {
			w.edges = append(w.edges, taggedEdge{e.since + delay, step, t.member, kind}, taggedEdge{e.until + delay, -step, t.member, kind})
		}
		add(0, e.rate, moving)
		if t.Settling > 0 && e.rate > 0 && e.tag != byBlender {
			add(0, e.rate, settling)
			add(t.Settling.Hours()*hour, -e.rate, settling)
		}
		if watched := t.Surge != nil || k.model.prices.surge != 0; watched && e.tag == byPipe && e.rate > 0 {
			add(0, 1, receiving)
		} else if watched && e.tag == byPipe {
			add(0, 1, drawing)
		}
	}
	sortEdges(w.edges)
	return w.edges
}

func (k *farmBook) price(entries []entry, w *workspace, first *breach) bill {
	var b bill
	m, edges := k.model, k.edges(entries, w)
	w.levels = w.levels[:0]
	for _, index := range k.members {
		w.levels = append(w.levels, farmLevel{level: m.tanks[index].Stock, resting: m.tanks[index].resting, regime: -1})
	}
	for now, horizon := 0.0, float64(m.horizon); now < horizon; {
		for ; len(edges) > 0 && edges[0].t <= now; edges = edges[1:] {
			w.levels[edges[0].tag].rates[edges[0].kind] += edges[0].step
		}
		until := horizon
		if len(edges) > 0 {
			until = min(until, edges[0].t)
		}
		for i, index := range k.members {
			until = min(until, w.levels[i].steadyUntil(&m.tanks[index], now))
		}
		for i := range k.groups {
			k.share(&k.groups[i], w.levels, now, until, &b, first)
		}
		for i, index := range k.members {
			k.advance(&w.levels[i], index, now, until, &b, first)
		}
		now = until
	}
	for i, index := range k.members {
		b.cost += m.targetCost(&m.tanks[index], w.levels[i].level)
	}
	return b
}

// steadyUntil finds the member's slope at now, and returns when that next changes by itself.
func (f *farmLevel) steadyUntil(t *tank, now float64) float64 {
	for t.regimes[f.regime+1].since <= now {
		if f.regime++; t.regimes[f.regime].measured {
			f.level = t.regimes[f.regime].reading
		}
	}
	const touching = 1e-6
	r, until := &t.regimes[f.regime], t.regimes[f.regime+1].since
	usable, ullage, rising := f.level-r.heel-f.resting, r.capacity-f.level, f.rates[settling]
	f.slope, f.blocked, f.refused = f.rates[moving]+r.made-r.used, 0, 0
	if usable <= touching && f.slope < rising {
		f.blocked, f.slope = rising-f.slope, rising
	}
	if ullage <= touching && f.slope > 0 {
		f.refused, f.slope = f.slope, 0
	}
	if usable > touching && f.slope < rising {
		until = min(until, now+max(usable/(rising-f.slope), touching))
	}
	if f.slope > 0 {
		until = min(until, now+max(ullage/f.slope, touching))
	}
	return until
}

func (k *farmBook) advance(f *farmLevel, index int32, now, until float64, b *bill, first *breach) {
	t, span := &k.model.tanks[index], until-now
	r, next := &t.regimes[f.regime], f.level+f.slope*span
	b.short += min(f.blocked, r.used) * span
	b.lost += min(f.refused, r.made) * span
	b.band += r.outside(f.level, next, span)
	b.blame((f.blocked-r.used)*span, first, breach{now, index, -1, none})
	b.blame((f.refused-r.made)*span, first, breach{now, index, 1, none})
	if f.rates[receiving] > 0.5 && f.rates[drawing] > 0.5 {
		b.cost += k.model.prices.surge * span
		if t.Surge != nil && !*t.Surge {
			b.blame(span*k.model.scale.lot/k.model.scale.span, first, breach{now, index, -1, byPipe})
		}
	}
	f.level, f.resting = next, f.resting+f.rates[settling]*span
}

func (k *farmBook) share(group *farmGroup, levels []farmLevel, now, until float64, b *bill, first *breach) {
	excess, slope, moved, filling := -group.capacity, 0.0, 0.0, group.members[0]
	for _, i := range group.members {
		excess, slope, moved = excess+levels[i].level, slope+levels[i].slope, moved+levels[i].rates[moving]
		if levels[i].rates[moving] > levels[filling].rates[moving] {
			filling = i
		}
	}
	after := excess + slope*(until-now)
	b.band += areaAbove(excess, after, until-now)
	if slope > 0 && after > 0 {
		since := now + math.Max(0, -excess)/slope
		b.blame(min(slope, moved)*(until-since), first, breach{since, k.members[filling], 1, none})
	}
}

// blame adds a fault, unless it is rounding.
func (b *bill) blame(volume float64, first *breach, cause breach) {
	if volume > 1e-6 {
		b.fault += volume
		first.note(cause)
	}
}
