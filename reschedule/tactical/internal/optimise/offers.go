package optimise

import "github.com/linefill/linefill/reschedule/tactical/internal/quarter"

// lotsOf is the committed lots and the offers' lots.
func lotsOf(q *quarter.Quarter, offers []*quarter.Offer) []quarter.Lot {
	lots := append([]quarter.Lot{}, q.Committed...)
	for _, offer := range offers {
		lots = append(lots, offer.Lot)
	}
	return lots
}

func usedBy(offers []*quarter.Offer) map[quarter.Resource]float64 {
	used := map[quarter.Resource]float64{}
	for _, offer := range offers {
		for _, use := range offer.Uses {
			used[use.Resource] += use.Amount
		}
	}
	return used
}

// eachChange visits what an offer puts into, or takes out of, a tank in each sub-period.
func eachChange(q *quarter.Quarter, offer *quarter.Offer, visit func(tank, sub int, volume float64)) {
	for _, move := range q.Moves(&offer.Lot) {
		for s := offer.SubPeriod; s < len(q.SubPeriods); s++ {
			if volume := move.During(q.SubPeriods[s]); volume != 0 {
				visit(move.Tank, s, volume)
			}
		}
	}
}

// sameSlot reports whether two offers are sizes of one lot.
func sameSlot(a, b *quarter.Offer) bool { return a.Lane == b.Lane && a.SubPeriod == b.SubPeriod }

func shareTank(a, b *quarter.Offer) bool {
	return a.From == b.From || a.To == b.To || a.From == b.To || a.To == b.From
}
