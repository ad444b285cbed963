package plan

import (
	"iter"
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// A line-up that is switched exactly at an interface is executable on paper. But no meter is that
// exact, and a drop of the product on the other side then goes the same way. Where that drop would
// contaminate the next pipe, a plan that keeps margins pays for a cut without some clearance.

// KeepClearance turns that price on for the first days. A later cut is revised often enough as it comes near.
func (m *Problem) KeepClearance(within time.Duration) {
	m.clearUntil = model.Second(within.Seconds())
	m.clearance = max(model.Tolerance, m.Params.Faults.Clearance*m.Scale.Least)
}

// noteLeft remembers the product that has left a pipe within the clearance, ahead of the one now at its outlet.
func (p *Plan) noteLeft(n *model.Linefill, left []model.Parcel) {
	n.JustLeft = p.otherNearby(n.Contents()[0].Grade, slices.Backward(left)) + 1
}

// priceOpening is for the start of a lot, whose lines are still as it finds them.
func (p *Plan) priceOpening(l *Lot) {
	for i := range len(l.Service.Legs) - 1 {
		if leg := &l.Service.Legs[i]; p.LineBefore(leg.Pipe, l.Start).Forward == leg.Forward {
			p.priceDrop(l, i+1, l.Now.Lines[i].JustLeft-1)
		}
	}
}

// priceClosing is for its end.
func (p *Plan) priceClosing(l *Lot) {
	for i := range len(l.Service.Legs) - 1 {
		entered := l.Now.Lines[i+1].Contents()
		p.priceDrop(l, i+1, p.otherNearby(entered[len(entered)-1].Grade, slices.All(l.Now.Lines[i].Contents())))
	}
}

func (p *Plan) priceDrop(l *Lot, leg int, product int32) {
	pipe := &p.Pipes[l.Service.Legs[leg].Pipe]
	if product != model.None && (!pipe.Allowed[product] || p.clashes(pipe, l.Now.Lines[leg].Contents(), product)) {
		l.Now.cost += p.Params.Faults.CloseCut * p.Scale.Decision
	}
}

// otherNearby is the first product other than g's within the clearance, or None.
func (p *Plan) otherNearby(g model.Grade, parcels iter.Seq2[int, model.Parcel]) int32 {
	depth := 0.0
	for _, parcel := range parcels {
		if depth >= p.clearance {
			break
		}
		if p.ProductOf[parcel.Grade] != p.ProductOf[g] {
			return p.ProductOf[parcel.Grade]
		}
		depth += parcel.Volume
	}
	return model.None
}
