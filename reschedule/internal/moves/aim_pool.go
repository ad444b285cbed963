package moves

import (
	"slices"

	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/plan"
	"github.com/linefill/linefill/reschedule/internal/random"
)

// aimAtPool works on one loss of some physical tanks. Stock that is not ready should have come a rest
// sooner. But it may also be locked up by a receipt that was too large, or a flow be too fast for its tank.
func (p *Mover) aimAtPool(k *model.Pool, index int32) {
	if !p.Accounts[index].Bill.Troubled() {
		p.aimAt(k.Tank)
		return
	}
	loss := random.Pick(&p.Rand, p.LossesIn(index))
	at, t := model.Second(loss.Start*model.Hour), &p.Tanks[k.Tank]
	switch rest := model.Second(k.Rest * model.Hour); {
	case p.sometimes():
		if l := p.nearestOf(slices.Concat(t.Feeds, t.Drains), at+1, -1, nil); l != nil {
			random.Pick(&p.Rand, []func(*Mover, *plan.Lot){changeRate, shift, split, resize})(p, l)
		}
	case loss.Fills() || rest > 0 && p.seldom():
		p.meet(need{k.Tank, at, -loss.Volume()})
	default:
		p.meet(need{k.Tank, max(0, at-rest), loss.Volume()})
	}
}
