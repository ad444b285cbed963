package plan

import (
	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/state/flow"
)

// pricePools ends price with the accounts that are slowest to price.
func (p *Plan) pricePools(delta, limit float64) float64 {
	for n := 0; n < len(p.touched) && delta <= limit && int(p.FirstPool) < len(p.Accounts); n++ {
		if index := p.touched[n]; index >= p.FirstPool {
			g, k := &p.Accounts[index], p.pool(index)
			sum, _ := p.Accounts[k.Tank].Curve.trial()
			g.trial = beyond(k.Price(g.proposed, &p.workspace, nil), sum)
			delta += p.penalised(&g.trial, g.Weight, index)
		}
	}
	return delta
}

func (p *Plan) pool(index int32) *model.Pool {
	k, _ := p.Pricers[int(index)-len(p.Tanks)].(*model.Pool)
	return k
}

// beyond is what a pool loses that its sum is not charged for already.
func beyond(pool, sum model.Bill) model.Bill {
	return model.Bill{Cost: pool.Cost, Short: max(0, pool.Short-sum.Short), Lost: max(0, pool.Lost-sum.Lost), Fault: max(0, pool.Fault-sum.Fault)}
}

// LossesIn lists what the tanks of a pool's account cannot do. Any pricing overwrites it.
func (p *Plan) LossesIn(index int32) []flow.PoolFlow {
	losses, _ := p.pool(index).Losses(p.Accounts[index].Entries, &p.workspace)
	return losses
}
