package moves

import (
	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/random"
)

// aim makes a move that should relieve an account in trouble, or else one that costs something.
func aim(p *Mover) {
	index := random.Pick(&p.Rand, p.near.accounts)
	if len(p.near.troubled) > 0 && !p.seldom() {
		index = random.Pick(&p.Rand, p.near.troubled)
	}
	p.aimAt(index)
}

func (p *Mover) aimAt(index int32) {
	if int(index) < len(p.Tanks) {
		n, found := p.finalNeed(index)
		if !found {
			n, found = p.needOf(index)
		}
		if found {
			p.meet(n)
		}
		return
	}
	g := &p.Accounts[index]
	switch k := p.Pricers[int(index)-len(p.Tanks)].(type) {
	case *model.Port:
		p.aimAtPort(k)
	case *model.PipeRules:
		if len(g.Entries) > 0 {
			p.aimAtPipe(k.Pipe, random.Pick(&p.Rand, g.Entries))
		}
	case *model.Nomination:
		p.aimAtNomination(k)
	case *model.Farm:
		if n, found := p.finalNeed(k.Members[0]); found {
			p.meet(n)
		} else {
			p.aimAtFarm(k, index)
		}
	case *model.Pool:
		p.aimAtPool(k, index)
	case *model.Deadlines:
		date := random.Pick(&p.Rand, k.Dates)
		if missing := date.Missing(g.Entries); missing > model.Trace {
			p.meet(need{k.Tank, model.Second(date.By), missing})
		}
	case *model.Steadiness:
		if g.Bill.Cost > 0 {
			p.fillGap(k.Pipe)
		}
	case *model.Supply:
		p.aimAtSupply(k)
	}
}

// finalNeed is what a tank lacks of its least final stock. Half of the time it leaves the turn to the tank's other needs.
func (p *Mover) finalNeed(tank int32) (need, bool) {
	missing := p.Tanks[tank].BelowFinalMin(p.Accounts[tank].Curve.Final().Level)
	return need{tank, p.Horizon, missing}, missing > model.Trace && !p.coin()
}
