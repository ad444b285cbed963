package bound

import (
	"slices"

	"github.com/linefill/linefill/reschedule/internal/bound/balance"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

// line is what enters and leaves one pipe, by product and period.
type line struct {
	*balance.Sheet
	pipe     *network.Pipe
	products []string
	in, out  map[string][]milp.Expr
	// room is the most that can be pumped in each period.
	room []float64
}

func addPipe(sheet *balance.Sheet, pipe *network.Pipe, passages []*passage) {
	l := &line{
		Sheet: sheet, pipe: pipe, products: *passages[0].held, room: make([]float64, len(sheet.Periods)),
		in: map[string][]milp.Expr{}, out: map[string][]milp.Expr{},
	}
	for _, product := range l.products {
		l.in[product], l.out[product] = make([]milp.Expr, len(l.Periods)), make([]milp.Expr, len(l.Periods))
	}
	busy := make([]milp.Expr, len(l.Periods))
	for _, p := range passages {
		l.addPassage(p, busy)
	}
	for k, period := range l.Periods {
		l.Model.AtMost(busy[k], period.Hours())
	}
	switch {
	case len(knownParcels(l.Scenario, pipe)) > len(pipe.Linefill): // a survey may change the contents at will
	case pipe.ReverseRate != nil:
		l.keepContents()
	default:
		l.keepOrder()
	}
}

func (l *line) addPassage(p *passage, busy []milp.Expr) {
	rate := l.Scenario.LegRates(p.leg, "").Max * balance.RateSlack
	if rate <= 0 {
		return
	}
	origin := p.from
	if len(p.feeders) > 0 {
		origin = ""
	}
	entered := l.addEnd(p.from, -1, p.entering, l.in, rate, func(product string) float64 { return l.volumePrice(p, product) })
	left := l.addEnd(p.to, 1, l.products, l.out, rate, func(string) float64 { return 0 })
	limits := l.Limits(p.leg, origin)
	var all milp.Expr
	var most float64
	for k, period := range l.Periods {
		room := outlook.Throughput(rate/balance.RateSlack, period, limits) * balance.RateSlack
		l.Model.Equal(milp.Minus(entered[k], left[k]), 0)
		l.Model.AtMost(entered[k], room)
		busy[k].AddExpr(1/rate, entered[k])
		all.AddExpr(1, entered[k])
		l.room[k], most = l.room[k]+room, most+room
	}
	if p.leg.Forward == (l.pipe.Direction == network.Reverse) {
		l.charge(all, most, l.Weights[network.Reversal])
	}
}

// addEnd makes the volumes that pass one end of the pipe, and returns their sum in each period.
func (l *line) addEnd(site string, share float64, products []string, book map[string][]milp.Expr, rate float64, price func(string) float64) []milp.Expr {
	sums := make([]milp.Expr, len(l.Periods))
	for _, product := range products {
		volumes := l.Volumes(price(product))
		l.Move(site, product, share, volumes, rate)
		for k, v := range volumes {
			sums[k].Add(1, v)
			book[product][k].Add(1, v)
		}
	}
	return sums
}

// volumePrice follows the run's product, which need not be what enters a later pipe of its line-up.
func (l *line) volumePrice(p *passage, product string) float64 {
	price := l.pipe.VolumePrice(product, l.Weights[network.Volume])
	if len(p.feeders) > 0 {
		for _, sent := range l.Scenario.Products {
			price = min(price, l.pipe.VolumePrice(sent.ID, l.Weights[network.Volume]))
		}
	}
	return price
}

// charge costs price once if volume, which cannot exceed most, is above zero.
func (l *line) charge(volume milp.Expr, most, price float64) {
	if price > 0 && len(volume.Terms) > 0 {
		l.Model.AtMost(milp.Plus(volume, -most, milp.Sum(l.Model.Binary(price))), 0)
	}
}

// chargeInterface costs the cheapest interface of product if any of volume enters.
func (l *line) chargeInterface(product string, volume milp.Expr) {
	price := milp.Inf
	for _, other := range l.products {
		if other != product {
			price = min(price, l.InterfacePrice(product, other))
		}
	}
	if price < milp.Inf {
		l.charge(volume, l.roomUntil(len(l.Periods)-1), price)
	}
}

func (l *line) roomUntil(k int) float64 {
	var sum float64
	for _, room := range l.room[:k+1] {
		sum += room
	}
	return sum
}

// keepContents lets a reversible pipe give up what it holds in any order.
func (l *line) keepContents() {
	for _, product := range l.products {
		var held milp.Expr
		for _, parcel := range l.pipe.Linefill {
			if parcel.Product == product {
				held.Constant += parcel.Volume
			}
		}
		for k := range l.Periods {
			held.AddExpr(1, milp.Minus(l.in[product][k], l.out[product][k]))
			l.Model.AtLeast(held, 0)
		}
		if !slices.ContainsFunc(l.pipe.Linefill, func(p network.Parcel) bool { return p.Product == product }) {
			l.chargeInterface(product, total(l.in[product]))
		}
	}
}

func total(parts []milp.Expr) milp.Expr {
	var sum milp.Expr
	for _, part := range parts {
		sum.AddExpr(1, part)
	}
	return sum
}
