package model

import "slices"

// Deadlines prices what runs must bring into one tank by certain dates.
type Deadlines struct {
	model *Model
	Tank  int32
	Dates []Date
}

// Date is one entry of what is due: a volume, and the total with all earlier ones.
type Date struct{ By, volume, total float64 }

// Home is the tank's site.
func (k *Deadlines) Home() int32 { return k.model.Tanks[k.Tank].SiteIndex }

func (m *Model) indexDeadlines() {
	for i := range m.Tanks {
		k := &Deadlines{model: m, Tank: int32(i)}
		for _, d := range m.Scenario.Deadlines(m.Tanks[i].Tank) {
			k.Dates = append(k.Dates, Date{m.Seconds(d.By), d.Volume, d.Total})
		}
		if len(k.Dates) == 0 {
			continue
		}
		if m.DueAccounts == nil {
			m.DueAccounts = slices.Repeat([]int32{None}, len(m.Tanks))
		}
		m.DueAccounts[i] = m.addPricer(k)
	}
}

// Price adds up what each date lacks.
func (k *Deadlines) Price(entries []Entry, _ *Workspace, _ *Breach) Bill {
	var b Bill
	for _, d := range k.Dates {
		b.Short += d.Missing(entries)
	}
	return b
}

// Missing is what the date lacks, given all that is brought.
func (d Date) Missing(brought []Entry) float64 {
	left := d.total
	for _, e := range brought {
		left -= e.Rate * max(0, min(e.Until, d.By)-e.Since)
	}
	return max(0, min(d.volume, left))
}

// BelowFinalMin is the shortage of a final level.
func (t *Tank) BelowFinalMin(level float64) float64 {
	if t.FinalMin == nil {
		return 0
	}
	return max(0, *t.FinalMin-level)
}

// wanted is roughly the volume that the tank asks for over the horizon.
func (t *Tank) wanted() float64 {
	volume := max(t.BelowFinalMin(t.Stock), OrElse(t.Target, 0)-t.Stock)
	for i, r := range t.Regimes[:len(t.Regimes)-1] {
		volume += r.Used * (t.Regimes[i+1].Since - r.Since)
	}
	for _, due := range t.Due {
		volume += due.Volume
	}
	return volume
}

// indexShortagePrices runs once all accounts are open. A farm has the price of its
// dearest member, and counts the shortage of the others as that much less.
func (m *Model) indexShortagePrices() {
	m.ShortagePrices = slices.Repeat([]float64{m.Prices.Shortage}, len(m.Tanks)+len(m.Pricers))
	for i := range m.Tanks {
		m.ShortagePrices[i] = m.Tanks[i].ShortagePrice(m.Prices.Shortage)
	}
	for i, pricer := range m.Pricers {
		price := &m.ShortagePrices[len(m.Tanks)+i]
		switch k := pricer.(type) {
		case *Deadlines:
			*price = m.ShortagePrices[k.Tank]
		case *Pool:
			*price = m.ShortagePrices[k.Tank]
		case *Farm:
			for _, member := range k.Members {
				k.shortShares = append(k.shortShares, m.ShortagePrices[member])
			}
			*price = slices.Max(k.shortShares)
			for n, own := range k.shortShares {
				k.shortShares[n] = 1
				if own < *price {
					k.shortShares[n] = own / *price
				}
			}
		}
	}
	m.unservedPrice = max(m.Prices.Shortage, m.Prices.Curtailment)
	for _, price := range m.ShortagePrices {
		m.unservedPrice = max(m.unservedPrice, price)
	}
}
