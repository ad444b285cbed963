package model

import "math"

// Farm prices tanks with rules beyond a plain tank's: settling, surge and
// shared capacity. Tanks that share a capacity are one farm. Their curves are
// still kept, to aim moves by.
type Farm struct {
	model   *Model
	Members []int32
	groups  []farmGroup
	// resting releases what is unsettled at the start.
	resting []taggedEdge
	// shortShares are the members' prices of shortage over the farm's.
	shortShares []float64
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

// Home is the site of the farm's tanks.
func (k *Farm) Home() int32 { return k.model.Tanks[k.Members[0]].SiteIndex }

func (m *Model) indexFarms() {
	for at := range m.Sites {
		// All of a site's groups go into one farm, since they may overlap.
		var farm *Farm
		for _, shared := range m.Sites[at].SharedCapacity {
			group := farmGroup{capacity: shared.Capacity}
			for _, product := range shared.Products {
				if t := m.TankOf(int32(at), m.ProductIndex[product]); t != None {
					farm = m.enrol(farm, t)
					group.members = append(group.members, m.Tanks[t].member)
				}
			}
			if farm != nil {
				farm.groups = append(farm.groups, group)
			}
		}
	}
	for i := range m.Tanks {
		t := &m.Tanks[i]
		if t.Farm == None && (t.Settling > 0 || len(t.Unsettled) > 0 || t.Surge != nil && !*t.Surge || m.Prices.Surge != 0) {
			m.enrol(nil, int32(i))
		}
	}
}

// enrol adds a tank to a farm, or to a new one if farm is nil.
func (m *Model) enrol(farm *Farm, index int32) *Farm {
	t := &m.Tanks[index]
	switch {
	case t.Farm != None:
		return farm
	case farm == nil:
		farm = &Farm{model: m}
		t.Farm = m.addPricer(farm)
	default:
		t.Farm = m.Tanks[farm.Members[0]].Farm
	}
	t.member, farm.Members = int32(len(farm.Members)), append(farm.Members, index)
	for _, rest := range t.Unsettled {
		if rest.Indefinite() {
			t.resting += rest.Volume
			continue
		}
		since, until := m.span(rest.Period)
		if rest.Since.IsZero() {
			since = 0
		}
		const instant = 0.01 // seconds: what came all at once still needs a rate
		if rest.Until.IsZero() || until < since+instant {
			until = since + instant
		}
		if rate := rest.Volume / (until - since); until > 0 {
			t.resting += rate * (until - max(since, 0))
			farm.resting = append(farm.resting, taggedEdge{max(since, 0), -rate, t.member, settling}, taggedEdge{until, rate, t.member, settling})
		}
	}
	return farm
}

func (k *Farm) edges(entries []Entry, w *Workspace) []taggedEdge {
	w.edges = append(w.edges[:0], k.resting...)
	for _, e := range entries {
		t := &k.model.Tanks[e.Account]
		add := func(delay, step float64, kind int32) {
			w.edges = append(w.edges, taggedEdge{e.Since + delay, step, t.member, kind}, taggedEdge{e.Until + delay, -step, t.member, kind})
		}
		add(0, e.Rate, moving)
		if t.Settling > 0 && e.Rate > 0 && e.Tag != byBlender {
			add(0, e.Rate, settling)
			add(t.Settling.Hours()*Hour, -e.Rate, settling)
		}
		if watched := t.Surge != nil || k.model.Prices.Surge != 0; watched && e.Tag == ByPipe && e.Rate > 0 {
			add(0, 1, receiving)
		} else if watched && e.Tag == ByPipe {
			add(0, 1, drawing)
		}
	}
	sortEdges(w.edges)
	return w.edges
}

// Price walks all the members through the horizon together.
func (k *Farm) Price(entries []Entry, w *Workspace, first *Breach) Bill {
	var b Bill
	m, edges := k.model, k.edges(entries, w)
	w.levels = w.levels[:0]
	for _, index := range k.Members {
		w.levels = append(w.levels, farmLevel{level: m.Tanks[index].Stock, resting: m.Tanks[index].resting, regime: -1})
	}
	for now, horizon := 0.0, float64(m.Horizon); now < horizon; {
		for ; len(edges) > 0 && edges[0].t <= now; edges = edges[1:] {
			w.levels[edges[0].tag].rates[edges[0].kind] += edges[0].step
		}
		until := horizon
		if len(edges) > 0 {
			until = min(until, edges[0].t)
		}
		for i, index := range k.Members {
			until = min(until, w.levels[i].steadyUntil(&m.Tanks[index], now))
		}
		for i := range k.groups {
			k.share(&k.groups[i], w.levels, now, until, &b, first)
		}
		for i, index := range k.Members {
			k.advance(&w.levels[i], index, now, until, &b, first)
		}
		now = until
	}
	for i, index := range k.Members {
		b.Cost += m.TargetCost(&m.Tanks[index], w.levels[i].level)
		b.Short += k.shortShares[i] * m.Tanks[index].BelowFinalMin(w.levels[i].level)
	}
	return b
}

// steadyUntil finds the member's slope at now, and returns when that next changes by itself.
func (f *farmLevel) steadyUntil(t *Tank, now float64) float64 {
	for t.Regimes[f.regime+1].Since <= now {
		f.regime++
		if t.Regimes[f.regime].Measured {
			f.level = t.Regimes[f.regime].Reading
		}
	}
	const touching = 1e-6
	r, until := &t.Regimes[f.regime], t.Regimes[f.regime+1].Since
	usable, ullage, rising := f.level-r.Heel-f.resting, r.Capacity-f.level, f.rates[settling]
	f.slope, f.blocked, f.refused = f.rates[moving]+r.Made-r.Used, 0, 0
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

func (k *Farm) advance(f *farmLevel, index int32, now, until float64, b *Bill, first *Breach) {
	t, span := &k.model.Tanks[index], until-now
	r, next := &t.Regimes[f.regime], f.level+f.slope*span
	b.Short += k.shortShares[t.member] * min(f.blocked, r.Used) * span
	b.Cost += r.Urgency * min(f.blocked, r.Used) * span
	b.Lost += min(f.refused, r.Made) * span
	b.Band += r.outside(f.level, next, span)
	b.addFault((f.blocked-r.Used)*span, first, Breach{now, index, -1, None})
	b.addFault((f.refused-r.Made)*span, first, Breach{now, index, 1, None})
	if f.rates[receiving] > 0.5 && f.rates[drawing] > 0.5 {
		b.Cost += k.model.Prices.Surge * span
		if t.Surge != nil && !*t.Surge {
			b.addFault(span*k.model.Scale.Lot/k.model.Scale.Span, first, Breach{now, index, -1, ByPipe})
		}
	}
	f.level, f.resting = next, f.resting+f.rates[settling]*span
}

func (k *Farm) share(group *farmGroup, levels []farmLevel, now, until float64, b *Bill, first *Breach) {
	excess, slope, moved, filling := -group.capacity, 0.0, 0.0, group.members[0]
	for _, i := range group.members {
		excess, slope, moved = excess+levels[i].level, slope+levels[i].slope, moved+levels[i].rates[moving]
		if levels[i].rates[moving] > levels[filling].rates[moving] {
			filling = i
		}
	}
	after := excess + slope*(until-now)
	b.Band += areaAbove(excess, after, until-now)
	if slope > 0 && after > 0 {
		since := now + math.Max(0, -excess)/slope
		b.addFault(min(slope, moved)*(until-since), first, Breach{since, k.Members[filling], 1, None})
	}
}

// addFault adds a fault, unless it is rounding.
func (b *Bill) addFault(volume float64, first *Breach, cause Breach) {
	const rounding = 1e-6
	if volume > rounding {
		b.Fault += volume
		first.Note(cause)
	}
}
