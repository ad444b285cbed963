package search

import (
	"math"
	"slices"
)

// puzzle is a scenario seen as whole units that must be shuffled to where they
// are wanted at the end. Such a plan is all or nothing, with no slope for an
// anneal to follow, so it is searched for forwards, push by push.
type puzzle struct {
	*Model
	unit float64
	// A position is the product in each cell of each pipe, from its From end,
	// then the units in each tank. firstCell is by pipe, and ends with the tanks' offset.
	firstCell []int
	start     []byte
	// room and wanted are units by tank, and wanting the tanks that want any.
	room, wanted []int
	wanting      []int32
	// pushes is about how many it takes to bring a unit from one site to another.
	pushes [][]int
}

// Limits of what is taken for a puzzle.
const (
	maxCells       = 64
	maxPuzzleTanks = 600
	maxUnits       = math.MaxUint8
	unreachable    = 1000
)

// asPuzzle is nil unless nothing is produced or shipped, demand comes late, and
// the pipes hold few units of a common size.
func (m *Model) asPuzzle() *puzzle {
	sc := m.scenario
	if len(sc.Production)+len(sc.Ships)+len(sc.Nominations) > 0 || len(m.tanks) > maxPuzzleTanks || m.products > maxUnits {
		return nil
	}
	z := &puzzle{Model: m, unit: m.commonUnit()}
	for i := range m.pipes {
		z.firstCell = append(z.firstCell, len(z.start))
		for _, parcel := range m.pipes[i].Linefill {
			cells := math.Round(parcel.Volume / z.unit)
			if cells < 1 || float64(len(z.start))+cells > maxCells {
				return nil
			}
			z.start = append(z.start, slices.Repeat([]byte{byte(m.productIndex[parcel.Product])}, int(cells))...)
		}
	}
	z.firstCell = append(z.firstCell, len(z.start))
	units := func(volume float64) int { return int(max(0, min(maxUnits, (volume+tolerance)/z.unit))) }
	for i := range m.tanks {
		t := &m.tanks[i]
		if slices.ContainsFunc(t.regimes, func(r regime) bool { return r.used > 0 && r.since < float64(m.horizon)/2 }) {
			return nil
		}
		z.start, z.room = append(z.start, byte(units(t.Stock-t.Heel))), append(z.room, units(t.Capacity-t.Heel))
		z.wanted = append(z.wanted, units(t.wanted()+z.unit-2*tolerance))
		if z.wanted[i] > 0 {
			z.wanting = append(z.wanting, int32(i))
		}
	}
	z.measureDistances()
	return z
}

// wanted is all that is demanded of a tank, and what it should end with above its heel.
func (t *tank) wanted() float64 {
	volume := max(0, orElse(t.Target, 0)-t.Heel)
	for i, r := range t.regimes[:len(t.regimes)-1] {
		volume += r.used * (t.regimes[i+1].since - r.since)
	}
	return volume
}

// commonUnit divides every parcel, and every stock and demand too unless that makes the cells too many.
func (m *Model) commonUnit() float64 {
	gcd := func(a, b float64) float64 {
		for b = math.Round(b); b > 0; {
			a, b = b, math.Mod(a, b)
		}
		return a
	}
	var unit, linefill float64
	for i := range m.pipes {
		for _, parcel := range m.pipes[i].Linefill {
			unit, linefill = gcd(unit, parcel.Volume), linefill+parcel.Volume
		}
	}
	for i := range m.tanks {
		for _, volume := range [2]float64{m.tanks[i].Stock - m.tanks[i].Heel, m.tanks[i].wanted()} {
			if finer := gcd(unit, volume); linefill <= maxCells*finer {
				unit = finer
			}
		}
	}
	return max(unit, 1)
}

func (z *puzzle) measureDistances() {
	for from := range z.sites {
		z.pushes = append(z.pushes, slices.Repeat([]int{unreachable}, len(z.sites)))
		z.pushes[from][from] = 0
	}
	for range z.pipes {
		for i := range z.pipes {
			pipe, through := &z.pipes[i], z.firstCell[i+1]-z.firstCell[i]+1
			for _, row := range z.pushes {
				if row[pipe.to] = min(row[pipe.to], row[pipe.from]+through); pipe.ReverseRate != nil {
					row[pipe.from] = min(row[pipe.from], row[pipe.to]+through)
				}
			}
		}
	}
}

func (z *puzzle) cells(position []byte, pipe int32) []byte {
	return position[z.firstCell[pipe]:z.firstCell[pipe+1]]
}

func (z *puzzle) stocks(position []byte) []byte { return position[z.firstCell[len(z.pipes)]:] }

// push pumps one unit of a service that has one in stock. It returns the tank
// that receives, or none if a rule forbids it, and the position is then spoilt.
func (z *puzzle) push(position []byte, s *service) int32 {
	product := byte(s.grade)
	for _, l := range s.legs {
		pipe, cells := &z.pipes[l.pipe], z.cells(position, l.pipe)
		if !l.forward {
			slices.Reverse(cells)
		}
		if !pipe.allowed[product] {
			return none
		}
		for i := 0; cells[0] != product && i < len(cells) && (i == 0 || float64(i)*z.unit < pipe.PlugVolume-trace); i++ {
			if z.contact(int32(cells[i]), int32(product)).clash {
				return none
			}
		}
		out := cells[len(cells)-1]
		copy(cells[1:], cells)
		if cells[0], product = product, out; !l.forward {
			slices.Reverse(cells)
		}
	}
	stocks, into := z.stocks(position), z.tank(s.lineUp.to, int32(product))
	if stocks[s.source]--; into == none || int(stocks[into]) >= z.room[into] {
		return none
	}
	stocks[into]++
	return into
}

// distance estimates the pushes that a position is from having every unit where it is wanted.
func (z *puzzle) distance(position []byte) int {
	total, stocks := 0, z.stocks(position)
	for _, index := range z.wanting {
		t, missing := &z.tanks[index], z.wanted[index]-int(stocks[index])
		if missing <= 0 {
			continue
		}
		nearest := unreachable
		for site := range z.sites {
			if other := z.tank(int32(site), t.product); other != none && int(stocks[other]) > z.wanted[other] {
				nearest = min(nearest, z.pushes[site][t.site])
			}
		}
		for i := range z.pipes {
			pipe, cells := &z.pipes[i], z.cells(position, int32(i))
			for at, product := range cells {
				if int32(product) != t.product {
					continue
				}
				if nearest = min(nearest, len(cells)-at+z.pushes[pipe.to][t.site]); pipe.ReverseRate != nil {
					nearest = min(nearest, at+1+z.pushes[pipe.from][t.site])
				}
			}
		}
		// Delivering one unit must never look like a step back for leaving the next one further off.
		total += nearest + (missing-1)*(1+slices.Max(z.pushes[t.site])%unreachable+z.firstCell[len(z.pipes)])
	}
	return total
}
