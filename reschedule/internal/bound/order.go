package bound

import (
	"slices"

	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/state/network"
)

// keepOrder makes a one-way pipe give up its linefill first, parcel by parcel.
// The parcel at the inlet may be extended with no interface. All that enters
// after the first interface is fresh, and may leave in any order.
func (l *line) keepOrder() {
	m, parcels := l.Model, merged(l.pipe.Linefill)
	inlet, extension := parcels[0], l.Volumes(0)
	freshIn, freshOut := map[string][]milp.Expr{}, map[string][]milp.Expr{}
	for _, product := range l.products {
		freshIn[product], freshOut[product] = slices.Clone(l.in[product]), slices.Clone(l.out[product])
	}
	deduct(freshIn[inlet.Product], extension)

	// ahead says, for each period, whether all parcels nearer the outlet have left by its end.
	ahead := slices.Repeat([]milp.Expr{{Constant: 1}}, len(l.Periods))
	for i, parcel := range slices.Backward(parcels) {
		leaving := l.Volumes(0)
		deduct(freshOut[parcel.Product], leaving)
		for k := range l.Periods {
			gone, size, most := milp.Sum(leaving[:k+1]...), milp.Expr{Constant: parcel.Volume}, parcel.Volume
			through := milp.Sum(m.Binary(0))
			m.AtLeast(milp.Plus(gone, -parcel.Volume, through), 0)
			if i == 0 {
				size, most = milp.Plus(size, 1, milp.Sum(extension...)), most+l.roomUntil(len(l.Periods)-1)
				m.AtMost(milp.Plus(milp.Minus(size, gone), most, through), most)
				m.AtMost(milp.Minus(gone, milp.Sum(extension[:k+1]...)), parcel.Volume)
			}
			m.AtMost(milp.Plus(gone, -min(most, l.roomUntil(k)), ahead[k]), 0)
			m.AtMost(milp.Minus(through, ahead[k]), 0)
			ahead[k] = through
		}
	}
	l.holdFresh(freshIn, freshOut, ahead)
}

// holdFresh keeps fresh product in the pipe until the linefill is through.
func (l *line) holdFresh(in, out map[string][]milp.Expr, flushed []milp.Expr) {
	m := l.Model
	var left milp.Expr
	for k := range l.Periods {
		for _, product := range l.products {
			m.AtLeast(in[product][k], 0)
			m.AtLeast(out[product][k], 0)
			m.AtLeast(milp.Minus(total(in[product][:k+1]), total(out[product][:k+1])), 0)
			left.AddExpr(1, out[product][k])
		}
		m.AtMost(milp.Plus(left, -max(0, l.roomUntil(k)-l.pipe.Volume+1), flushed[k]), 0)
	}
	for _, product := range l.products {
		l.chargeInterface(product, total(in[product]))
	}
}

func deduct(from []milp.Expr, volumes []milp.Var) {
	for k, v := range volumes {
		from[k] = milp.Minus(from[k], milp.Sum(v))
	}
}

// merged joins neighbouring parcels of one product.
func merged(linefill []network.Parcel) []network.Parcel {
	var parcels []network.Parcel
	for _, p := range linefill {
		if last := len(parcels) - 1; last >= 0 && parcels[last].Product == p.Product {
			parcels[last].Volume += p.Volume
		} else {
			parcels = append(parcels, p)
		}
	}
	return parcels
}
