package synthetic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const maxNominations = 5000

// Portfolio puts count nominations on a copy of a network, and returns it with
// a hidden schedule that meets every window. Sites, pipes, routes, outages and
// tanks stay. The forecasts and targets are replaced by ones under which that
// schedule keeps each tank within its band; ships and older nominations go.
func Portfolio(base *network.Scenario, count int, seed uint64) (*network.Scenario, *schedule.Schedule, error) {
	if count < 1 || count > maxNominations {
		return nil, nil, fmt.Errorf("a portfolio has 1 to %d nominations, not %d", maxNominations, count)
	}
	if len(base.Tanks) == 0 {
		return nil, nil, errors.New("a portfolio needs a network with tanks")
	}
	sc := withoutOrders(base)
	random := newRandom(seed)
	// Lots start out large enough to keep the pipes busy, and shrink until all fit.
	size := 0.3 * sc.Horizon.Hours() * float64(len(sc.Pipes)) / float64(count)
	var problem error
	for range 12 {
		size = min(size*0.8, 24)
		d := newDispatcher(sc)
		d.orderAtRandom(random, count, size)
		portfolio, hidden := sc.Clone(), d.schedule()
		if found := nominateDelivered(portfolio, hidden, count, random); found < count {
			problem = fmt.Errorf("only %d of %d nominations fit the network and its horizon", found, count)
			continue
		}
		fitForecasts(portfolio, hidden)
		if problem = certify(portfolio, hidden); problem == nil {
			return portfolio, hidden, nil
		}
	}
	return nil, nil, problem
}

func withoutOrders(base *network.Scenario) *network.Scenario {
	sc := base.Clone()
	sc.Production, sc.Demand, sc.Ships, sc.Nominations, sc.Readings, sc.Surveys = nil, nil, nil, nil, nil, nil
	for i := range sc.Pipes {
		for n := range sc.Pipes[i].Linefill {
			sc.Pipes[i].Linefill[n].Nomination = ""
		}
	}
	// Windows that cost nothing to miss would be no windows.
	defaults := (&network.Scenario{}).Weights()
	for _, term := range []network.Term{network.EarlyHour, network.LateHour, network.Shortage} {
		if _, priced := sc.Costs[term]; sc.Costs != nil && !priced {
			sc.Costs[term] = defaults[term]
		}
	}
	return sc
}

// orderAtRandom sends a few more than count nominated lots, of about size hours each.
func (d *dispatcher) orderAtRandom(random *rand.Rand, count int, size float64) {
	offers := d.offers(random)
	if len(offers) == 0 {
		return
	}
	count += count/20 + 1
	for i := range count {
		release := int(0.85 * float64(d.clock.horizon) * float64(i) / float64(count))
		for try := range 60 {
			l := pick(random, offers)
			// A line-up that is far behind is passed over while there may be others.
			if try < 40 && slices.ContainsFunc(l.lineUp.Legs, func(leg network.Leg) bool { return d.freeAt[leg.Pipe] > release+try*hour }) {
				continue
			}
			rates, _ := d.sc.Rates(l.lineUp, l.product)
			l.volume, l.release, l.nomination = figures(rates.Max*size*between(random, 0.6, 1.4)), release, fmt.Sprint(i)
			if d.sc.Step > 0 {
				l = d.wholeSteps(l)
			}
			if d.order(l) {
				break
			}
		}
	}
	d.pushAllHome()
}

// offers lists the products that each line-up can take from a tank to a tank.
// As in practice, most line-ups run the way that their pipes were built, and
// a first pipe serves one line-up much more than its others.
func (d *dispatcher) offers(random *rand.Rand) []lot {
	const usual = 12
	var offers []lot
	served := map[int]bool{}
	for _, i := range random.Perm(len(d.lineUps)) {
		l := &d.lineUps[i]
		var products []lot
		for _, product := range d.sc.Products {
			_, possible := d.sc.Rates(l, product.ID)
			barred := slices.ContainsFunc(l.Legs, func(leg network.Leg) bool { return !d.sc.Pipes[leg.Pipe].Allows(product.ID) })
			if possible && !barred && l.From != l.To && d.hasTank(l.From, product.ID) && d.hasTank(l.To, product.ID) {
				products = append(products, lot{lineUp: l, product: product.ID})
			}
		}
		weight := 1
		if len(products) > 0 && !slices.ContainsFunc(l.Legs, func(leg network.Leg) bool { return served[leg.Pipe] || !leg.Forward }) {
			weight = usual
			for _, leg := range l.Legs {
				served[leg.Pipe] = true
			}
		}
		offers = append(offers, slices.Repeat(products, weight)...)
	}
	return offers
}

// journey is how one batch of a hidden schedule fares.
type journey struct {
	first             schedule.Run
	volume, delivered float64
	to                string
	arrival           network.Period
	// strayed says that part of it left its line-up or was delivered short of its end.
	strayed bool
}

func journeys(sc *network.Scenario, hidden *schedule.Schedule) []*journey {
	var all []*journey
	byBatch := map[string]*journey{}
	for _, r := range hidden.Runs {
		if byBatch[r.Batch] == nil {
			byBatch[r.Batch] = &journey{first: r, to: destination(sc, r)}
			all = append(all, byBatch[r.Batch])
		}
		byBatch[r.Batch].volume += r.Volume
	}
	for _, a := range flow.Simulate(sc, hidden).Arrivals {
		j := byBatch[a.Batch]
		switch {
		case j == nil:
		case !slices.Contains(j.first.Pipes, a.Pipe) || a.Site == j.first.From:
			j.strayed = true
		case a.Delivered > 0:
			j.strayed = j.strayed || a.Site != j.to
			j.delivered += a.Delivered
			j.arrival = network.Period{Since: cmp.Or(j.arrival.Since, a.Start), Until: a.End}
		}
	}
	return all
}

func destination(sc *network.Scenario, r schedule.Run) string {
	site := r.From
	for _, id := range r.Pipes {
		i := slices.IndexFunc(sc.Pipes, func(p network.Pipe) bool { return p.ID == id })
		_, site = sc.Ends(network.Leg{Pipe: i, Forward: sc.Pipes[i].From == site})
	}
	return site
}

// nominateDelivered makes nominations of up to count batches that arrive
// whole, with windows around their times. Batches that carry a tag already are
// preferred; the others lose theirs. It returns how many it made.
func nominateDelivered(sc *network.Scenario, hidden *schedule.Schedule, count int, random *rand.Rand) int {
	whole := slices.DeleteFunc(journeys(sc, hidden), func(j *journey) bool { return j.strayed || math.Abs(j.volume-j.delivered) > 0.1 })
	if tagged := slices.DeleteFunc(slices.Clone(whole), func(j *journey) bool { return j.first.Nomination == "" }); len(tagged) > 0 {
		whole = tagged
	}
	chosen := random.Perm(len(whole))[:min(count, len(whole))]
	slices.Sort(chosen)
	ids := map[string]string{}
	for n, i := range chosen {
		j := whole[i]
		ids[j.first.Batch] = fmt.Sprintf("order-%d", n+1)
		nomination := network.Nomination{
			ID: ids[j.first.Batch], Product: j.first.Product, Volume: roundTo(j.volume, 0.01), From: j.first.From, To: j.to,
			Send: widen(sc, network.Period{Since: j.first.Start, Until: j.first.Start}, random), Receive: widen(sc, j.arrival, random),
		}
		route := slices.IndexFunc(sc.Routes, func(r network.Route) bool { return r.From == j.first.From && slices.Equal(r.Pipes, j.first.Pipes) })
		if route >= 0 && random.IntN(2) == 0 {
			nomination.Route = sc.Routes[route].ID
		}
		sc.Nominations = append(sc.Nominations, nomination)
	}
	for i := range hidden.Runs {
		hidden.Runs[i].Nomination = ids[hidden.Runs[i].Batch]
	}
	return len(chosen)
}

// widen adds from 4 to 48 hours at each end of a period, within the horizon.
func widen(sc *network.Scenario, p network.Period, random *rand.Rand) network.Period {
	since := math.Floor(p.Since.Sub(sc.Start).Hours() - between(random, 4, 48))
	until := math.Ceil(p.Until.Sub(sc.Start).Hours() + between(random, 4, 48))
	return network.Period{Since: after(sc, max(0, since)), Until: after(sc, min(sc.Horizon.Hours(), until))}
}

func after(sc *network.Scenario, hours float64) time.Time {
	return sc.Start.Add(time.Duration(hours * float64(time.Hour))).Round(time.Second)
}
