package plan

import "github.com/linefill/linefill/reschedule/internal/model"

// Account is whatever several lots add up to in one plan: a tank, a pipe's breaches, a port, a site's shift changes,
// a nomination. Tanks come first and have curves. The others have few entries, which a pricer prices whole.
type Account struct {
	Bill, trial model.Bill
	// Weight is the search's own price for a volume of trouble here.
	Weight float64
	// Multiplier, from -1 to 1, shifts a tank's smoothed target.
	Multiplier float64
	touched    bool
	Curve      Curve
	// Entries are those of an account that is no tank, and proposed those on trial.
	Entries, proposed []model.Entry
}

// repost replaces entries, leaving alone those that are the same at either end.
func (p *Plan) repost(old, now []model.Entry) {
	for len(old) > 0 && len(now) > 0 && old[0] == now[0] {
		old, now = old[1:], now[1:]
	}
	for len(old) > 0 && len(now) > 0 && old[len(old)-1] == now[len(now)-1] {
		old, now = old[:len(old)-1], now[:len(now)-1]
	}
	p.post(old, -1)
	p.post(now, 1)
}

// post adds entries to their accounts' trials, or with sign -1 takes them out.
func (p *Plan) post(entries []model.Entry, sign int32) {
	for _, e := range entries {
		g := p.touch(e.Account)
		if int(e.Account) >= len(p.Tanks) {
			g.propose(e, sign)
			continue
		}
		g.Curve.propose(e.Since, float64(sign)*e.Rate, sign)
		g.Curve.propose(e.Until, -float64(sign)*e.Rate, sign)
		if farm := p.Tanks[e.Account].Farm; farm != model.None {
			p.touch(farm).propose(e, sign)
		}
		if pool := p.Tanks[e.Account].Pool; pool != model.None {
			p.touch(pool).propose(e, sign)
		}
	}
}

func (p *Plan) touch(index int32) *Account {
	g := &p.Accounts[index]
	if !g.touched {
		g.touched, p.touched = true, append(p.touched, index)
		if int(index) >= len(p.Tanks) {
			g.proposed = append(g.proposed[:0], g.Entries...)
		}
	}
	return g
}

func (g *Account) propose(e model.Entry, sign int32) {
	if sign > 0 {
		g.proposed = append(g.proposed, e)
		return
	}
	for i := range g.proposed {
		if g.proposed[i].Since == e.Since && g.proposed[i] == e {
			// The rest keep their order, which spares a pricer most of its sorting.
			g.proposed = append(g.proposed[:i], g.proposed[i+1:]...)
			return
		}
	}
}
