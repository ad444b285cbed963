package quarter

import (
	"fmt"
	"slices"
)

// maxOffers keeps a model within the memory of the solver.
const maxOffers = 300_000

// Offer is a lot that a plan may choose: one binary of the model.
type Offer struct {
	Lot
	Place
	Uses []Use
}

// Place is where an offer lies among the others. A lane is one product on one
// route, and Size counts the standard lots from the smallest.
type Place struct{ Lane, SubPeriod, Size int }

// Offers lists every lot that fits beside the committed ones, in the order of their places.
func (q *Quarter) Offers() ([]Offer, error) {
	var offers []Offer
	committed := map[string]bool{}
	for _, lot := range q.Committed {
		committed[lot.ID] = true
	}
	for r := range q.Routes {
		for p, product := range q.File.Products {
			if !q.Routes[r].Carries(product.ID) {
				continue
			}
			lane := q.lane(r*len(q.File.Products)+p, &q.Routes[r], product.ID)
			offers = append(offers, slices.DeleteFunc(lane, func(offer Offer) bool { return committed[offer.ID] })...)
			if len(offers) > maxOffers {
				return nil, fmt.Errorf("there are over %d lots to choose from: use a longer sub_period, or fewer lot sizes or products on each route", maxOffers)
			}
		}
	}
	return offers, nil
}

func (q *Quarter) lane(lane int, route *Route, product string) []Offer {
	var offers []Offer
	for s, sub := range q.SubPeriods {
		for k, size := range route.Sizes(product, q.Months[q.MonthOf(sub.Since)].Name) {
			lot, possible := q.lot(route, product, size, sub.Since)
			if !possible {
				return nil
			}
			offer := Offer{lot, Place{lane, s, k}, q.Uses(&lot)}
			tooSoon := slices.ContainsFunc(q.LiveCalls(&lot), func(call Call) bool { return call.Hour < q.Notice-instant })
			if !tooSoon && q.Fits(offer.Uses, nil) {
				offers = append(offers, offer)
			}
		}
	}
	return offers
}

// Fits reports whether there is room for uses beside what is already used.
func (q *Quarter) Fits(uses []Use, used map[Resource]float64) bool {
	return !slices.ContainsFunc(uses, func(use Use) bool { return use.Amount+used[use.Resource] > q.Room(use.Resource)+instant })
}
