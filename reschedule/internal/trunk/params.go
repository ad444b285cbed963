package trunk

import (
	"slices"
	"time"

	"github.com/linefill/linefill/reschedule/internal/rounding"
	"github.com/linefill/linefill/reschedule/internal/steer"
	"github.com/linefill/linefill/state/network"
)

// Params is the tuning of the search. Volumes are in typical deliveries and temperatures in the
// price of moving one, so that nothing depends on the units or the currency.
type Params struct {
	// TrialShare is the part of a search from nothing that goes on short anneals. Each has TrialMoves moves
	// for each delivery that the horizon has room for.
	TrialShare, TrialMoves float64
	// CycleShare is the part of such an anneal that goes on choosing the cycle to start from.
	CycleShare float64
	// Hot and Cold are the first and last temperature. Reheat replaces Hot for the best of the short
	// anneals, and Warm for a schedule that was read.
	Hot, Reheat, Warm, Cold float64
	// UnitsInCost is the fewest units of temperature that a plan's cost may come to.
	UnitsInCost float64
	// Rounds is how many times the threads compare their plans, and all go on from the best.
	Rounds int
	// Epoch is how many moves pass between changes of the temperature and the weights.
	Epoch int
	// Each epoch, the weight of a tank or segment is multiplied by Tighten if it has a loss or a
	// fault, and otherwise by Relax. The first weight is FirstWeight times the price of moving a unit.
	Tighten, Relax, FirstWeight float64
	// Lateness is the power of the time used by which the least weight rises to the true prices. The higher it is,
	// the cheaper a plan, and the less time is left to win back a shortage.
	Lateness float64
	// RepairWeight multiplies the first weight where change has a price. A repair is too short to win back a shortage that it has let in.
	RepairWeight float64
	// CatchUpRates is how many rates are tried to make up for a stop, each with half the haste of the one before.
	CatchUpRates int
	// Hope is the share of the avoidable cost downstream that a change is given the chance to save.
	Hope float64
	// SmallestStep is the least volume that a move shifts at random; the most is one delivery.
	SmallestStep float64
	// Detail is the price, as a temperature, of each batch, stop and change of a source's rate. It
	// keeps out those that gain nothing where the scenario does not price them.
	Detail float64
	// Odd is the same for each volume or rate that is not round. Rounding blurs what a move does, so
	// deliveries are made round only from round RoundFrom on, each if it costs at most RoundAllowance times Odd.
	Odd, RoundAllowance float64
	RoundFrom           int
	// Forbidden is the volume that a fault counts as which has none of its own, such as an incompatible contact.
	Forbidden float64
	// Overrun is how many rests of sales a whole delivery counts as that a pool receives while it loses sales.
	Overrun float64
	// ServiceBonus is the share of its cost by which a plan that serves everyone may be dearer, and still be preferred.
	ServiceBonus float64
	// Soon, which is not set by default, makes the first days' shortages dearer.
	Soon steer.Soon
	// SlipWeight multiplies a loss when a first plan is chosen, up to SlipBonus of its cost. A short search leaves slips of
	// a few units that a longer one would mend, and nobody wants them for the sake of a cheaper plan.
	SlipWeight, SlipBonus float64
	// Shortest is the least hours that a stop or a delivery within a batch may last.
	Shortest float64
	// Sliver is how far a style may miss a delivery that was read, and still stand for it: for each of
	// the delivery's parts, this share of what the segment can carry in the shortest time.
	Sliver float64
	// PlainParts is how many parts such a delivery may have. In a revision each further one costs as much as changing a batch.
	PlainParts int
	// SlowestShare is the least rate of a segment, as a share of its highest, where its own is less.
	SlowestShare float64
	// LeastCarrier is the share of the flow beyond a second source that must come from upstream for the
	// start to add to passing batches there, rather than send batches of its own.
	LeastCarrier float64
	// ChangeShare is the price of changing a distant hour of a segment, as a share of what pumping for
	// that hour costs. It is Nearness times dearer now, and half of that excess is gone in Fade hours.
	ChangeShare, Nearness, Fade float64
}

// Defaults were fitted on generated lines of 3 to 20 depots.
func Defaults() Params {
	return Params{
		TrialShare: 0.4, TrialMoves: 100, CycleShare: 0.2, Hot: 0.05, Reheat: 0.04, Warm: 0.01, Cold: 0.0005, UnitsInCost: 100, Rounds: 8, Epoch: 200,
		Tighten: 1.1, Relax: 0.97, FirstWeight: 2, Lateness: 4, RepairWeight: 20, Hope: 0.3, SmallestStep: 0.003, Detail: 0.03,
		Odd: 0.015, RoundAllowance: 4, RoundFrom: 4, Forbidden: 4, Overrun: 3, ServiceBonus: 0.02, SlipWeight: 100, SlipBonus: 0.1,
		Shortest: 0.25, Sliver: 0.3, PlainParts: 6, SlowestShare: 0.02, LeastCarrier: 0.2,
		CatchUpRates: 5, ChangeShare: 0.03, Nearness: 4, Fade: 48,
	}
}

// scale is the size of things in one scenario.
type scale struct {
	// delivery is a typical volume for one depot from one batch, and topRate the highest rate anywhere.
	delivery, topRate float64
	// unit is about what moving one delivery costs: the unit of temperatures.
	unit                            float64
	firstWeight, lastWeight         float64
	oddPrice, detailPrice, shortest float64
	// forbidden is the volume that a fault counts as which has none of its own.
	forbidden float64
	// volumeUnit and rateUnit are what round numbers are multiples of.
	volumeUnit, rateUnit float64
	// timeUnit is the same for the start of a pump, and clockOffset how far the scenario's start is past one.
	timeUnit, clockOffset float64

	stopPrice, smallPrice, oddSizePrice float64
}

func (m *Model) measure() {
	var rooms []float64
	var carriage, contact float64
	for k := range m.segments {
		s := &m.segments[k]
		m.topRate = max(m.topRate, s.pipe.Rate.Max)
		carriage, contact = carriage+slices.Max(s.prices)+m.energyPerVolume(k), max(contact, slices.Max(s.contacts))
		for _, i := range s.outlet {
			if i != none {
				rooms = append(rooms, m.tanks[i].Capacity-m.tanks[i].Heel)
			}
		}
	}
	const deliveriesPerTank, deliveriesPerHorizon, bandHours, stepsPerHorizon = 3, 20, 12, 100
	m.delivery = m.topRate * m.horizon / deliveriesPerHorizon
	slices.Sort(rooms)
	if len(rooms) > 0 && rooms[len(rooms)/2] > 0 {
		m.delivery = min(m.delivery, rooms[len(rooms)/2]/deliveriesPerTank)
	}
	w := m.weights
	perVolume := max(carriage/float64(len(m.segments))+w[network.Target]+bandHours*w[network.Band], contact/m.delivery, w[network.Shortage]*steady, instant)
	m.setUnit(perVolume * m.delivery)
	m.firstWeight = m.params.FirstWeight * (perVolume + carriage)
	m.lastWeight = max(w[network.Shortage], w[network.Curtailment], m.firstWeight) * bandHours
	m.forbidden = m.params.Forbidden * m.delivery
	m.shortest = min(m.params.Shortest, m.horizon/stepsPerHorizon)
	m.stopPrice, m.smallPrice, m.oddSizePrice = w[network.Stop], w[network.SmallBatch], w[network.OddBatch]
	m.volumeUnit, m.rateUnit = rounding.Units(m.topRate)
	m.timeUnit = 5.0 / 60
	m.clockOffset = m.sc.Start.Sub(m.sc.Start.Truncate(time.Hour)).Hours()
}

func (m *Model) setUnit(unit float64) {
	m.unit, m.detailPrice, m.oddPrice = unit, m.params.Detail*unit, m.params.Odd*unit
}

// energyPerVolume is what the power for one more volume costs in a segment at a usual rate.
func (m *Model) energyPerVolume(k int) float64 {
	const usualShare, exponent = 0.7, 3
	s := &m.segments[k]
	if s.pumping == nil || s.pumping.curves == nil {
		return 0
	}
	source := k
	for m.segments[source].parent != none {
		source = m.segments[source].parent
	}
	rate := usualShare * s.pumping.step * curvePoints
	sum, _ := m.supplies[s.pumping.payerFor(m.segments[source].supply)].integrals(m.horizon)
	return exponent * s.pumping.power(0, rate) / rate * sum / m.horizon
}
