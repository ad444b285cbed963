package optimise

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
)

// stretchDays is the distance between the sub-periods in which a new lot may appear.
const stretchDays = 8

// neighbourhood is the offers that one round may take or leave.
type neighbourhood struct {
	// A stretch is so many sub-periods, and the first begins at phase.
	stretch, phase int
	// within confines the round; chosen offers outside it stay chosen.
	within func(*quarter.Offer) bool
}

// split follows Aizemberg et al.: free are the chosen lots, the same lots one
// size up or down or one sub-period earlier or later, and the smallest lot of
// every lane at the beginning of each stretch.
func (n neighbourhood) split(offers, chosen []*quarter.Offer) (free, fixed []*quarter.Offer) {
	near, held := map[quarter.Place]bool{}, map[[2]int]bool{}
	for _, offer := range chosen {
		if !n.within(offer) {
			fixed = append(fixed, offer)
			held[[2]int{offer.Lane, offer.SubPeriod}] = true
			continue
		}
		for _, step := range [][2]int{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
			near[quarter.Place{Lane: offer.Lane, SubPeriod: offer.SubPeriod + step[0], Size: offer.Size + step[1]}] = true
		}
	}
	for _, offer := range offers {
		opening := offer.Size == 0 && offer.SubPeriod%n.stretch == n.phase && n.within(offer)
		if (opening || near[offer.Place]) && !held[[2]int{offer.Lane, offer.SubPeriod}] {
			free = append(free, offer)
		}
	}
	return free, fixed
}

// part picks a share of the plan: by turns a window of time and a cluster of lanes.
func (s *search) part(size float64) func(*quarter.Offer) bool {
	switch {
	case size >= 1:
		return func(*quarter.Offer) bool { return true }
	case s.Rounds%2 == 0:
		count := len(s.q.SubPeriods)
		width := max(2, int(size*float64(count)))
		first := s.random.IntN(max(1, count-width+1))
		return func(offer *quarter.Offer) bool { return offer.SubPeriod >= first && offer.SubPeriod < first+width }
	}
	lanes := s.cluster(size)
	return func(offer *quarter.Offer) bool { return lanes[offer.Lane] }
}

// cluster is a share of the lanes, joined by their tanks where possible.
func (s *search) cluster(size float64) map[int]bool {
	left := slices.CompactFunc(slices.Clone(s.offers), func(a, b *quarter.Offer) bool { return a.Lane == b.Lane })
	s.random.Shuffle(len(left), func(i, j int) { left[i], left[j] = left[j], left[i] })
	lanes, tanks := map[int]bool{}, map[int]bool{}
	for range int(math.Ceil(size * float64(len(left)))) {
		at := max(0, slices.IndexFunc(left, func(o *quarter.Offer) bool { return tanks[o.From] || tanks[o.To] }))
		lanes[left[at].Lane], tanks[left[at].From], tanks[left[at].To] = true, true, true
		left = slices.Delete(left, at, at+1)
	}
	return lanes
}
