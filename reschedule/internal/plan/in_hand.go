package plan

import (
	"math"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// heldOrder is a lot of a batch that begins within the coming shift. Its end may be days away,
// where change is cheap by the hour, but its volume is on a sheet that a controller has in hand.
type heldOrder struct {
	Order
	// price is paid unless some lot starts within a tick of it, with its volume to within slack.
	price, slack float64
}

// holdOrders shares the price of an order among the lots of each such batch.
func (a *agreement) holdOrders(m *Problem, orders []Order, perOrder float64) {
	by := &m.Params.Change
	a.inHand = make([][]heldOrder, m.LaneCount)
	starts, volumes := map[int32]model.Second{}, map[int32]float64{}
	for _, o := range orders {
		if volumes[o.Label] == 0 {
			starts[o.Label] = o.Start
		}
		volumes[o.Label] += o.Volume
	}
	for _, o := range orders {
		if start := starts[o.Label]; o.Label != 0 && start > 0 && float64(start) < by.ShiftHours*model.Hour {
			held := heldOrder{o, perOrder * o.Volume / volumes[o.Label], by.SameVolume * o.Volume}
			a.inHand[o.Service.Lane], a.whole = append(a.inHand[o.Service.Lane], held), a.whole+held.price
		}
	}
}

// refund is the price of the order in hand that a lot keeps, if any.
func (a *agreement) refund(l *Lot) float64 {
	for i := range a.inHand[l.Service.Lane] {
		o := &a.inHand[l.Service.Lane][i]
		// Two lots cannot both cover the middle of its first tick.
		middle := o.Start + min(tick, model.Second(o.Volume/o.Rate))/2
		if o.Service == l.Service && l.Start <= middle && middle < l.End && o.Start-l.Start < tick && math.Abs(o.Volume-l.Volume) <= o.slack {
			return o.price
		}
	}
	return 0
}
