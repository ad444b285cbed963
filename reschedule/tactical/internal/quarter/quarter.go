// Package quarter is an outlook laid out in time: what each lot does to tanks,
// arcs and ports, what a choice of lots costs, and how it plays out day by day.
package quarter

import (
	"math"
	"time"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// Quarter is the problem to be solved. Times are hours from the start.
type Quarter struct {
	Calendar
	File   *outlook.File
	Tanks  []Tank
	Groups []Group
	Routes []Route
	// Committed lots are part of every plan.
	Committed []Lot
	// Notice is the hour before which no new lot may call at a live tank.
	Notice float64

	tanks map[[2]string]int
	sites map[string]int
	// taken is what commitments use of each resource, and outages what pipes lose.
	taken, outages map[Resource]float64
	// earlier counts each site's calls between the first of the month and the start.
	earlier map[int]float64
}

// Tank is the stock of one product at one site.
type Tank struct {
	Site, Product string
	// Stock is as it was at the hour AsOf, which is not after the start.
	Stock, AsOf float64
	// Forecast is production and demand, and Cargoes are ships that belong to no lot.
	Forecast, Cargoes []Move
	// Live marks a tank of the scenario that the plan is handed over to.
	Live bool
}

// Move puts a volume into a tank, or takes a negative one out, evenly over its span.
type Move struct {
	Span
	Tank   int
	Volume float64
}

// By is the volume moved before an hour. An instant move at that very hour is yet to come.
func (m Move) By(hour float64) float64 {
	switch {
	case hour <= m.Since+instant:
		return 0
	case hour >= m.Until:
		return m.Volume
	}
	return m.Volume * (hour - m.Since) / m.Hours()
}

// During is the volume moved within a span.
func (m Move) During(span Span) float64 { return m.By(span.Until) - m.By(span.Since) }

// Group is a set of tanks at one site under joint limits. Each tank is also a
// group of its own, so that no product's deficit hides behind another's stock.
type Group struct {
	Site     string
	Products []string
	Tanks    []int
	// Limits has an entry for each month.
	Limits []Limits
}

// Limits are ordered Heel, Min, Max, Capacity. The penalties are per volume and day.
type Limits struct {
	Heel, Min, Max, Capacity float64
	Operating, Physical      float64
}

// Excess is how far a level lies outside the operating band and the physical limits.
func (l Limits) Excess(level float64) (operating, physical float64) {
	return max(0, l.Min-level, level-l.Max), max(0, l.Heel-level, level-l.Capacity)
}

// New lays out a valid file from start on, which is not before the file's own.
func New(file *outlook.File, start time.Time, months int) *Quarter {
	q := &Quarter{
		Calendar: newCalendar(start.In(file.Zone()), months, file.SubPeriodDays(), file.PipeWindowDays()), File: file,
		tanks: map[[2]string]int{}, sites: map[string]int{}, earlier: map[int]float64{},
		taken: map[Resource]float64{}, outages: map[Resource]float64{},
	}
	for i, site := range file.Sites {
		q.sites[site.ID] = i
	}
	for i, tank := range file.Tanks {
		q.tanks[[2]string{tank.Site, tank.Product}] = i
		q.Tanks = append(q.Tanks, Tank{Site: tank.Site, Product: tank.Product, Stock: tank.Stock, AsOf: q.Hour(file.Start)})
		q.addGroup(tank.Site, []string{tank.Product}, tank.Limits, tank.ByMonth)
	}
	for _, group := range file.Groups {
		q.addGroup(group.Site, group.Products, group.Limits, group.ByMonth)
	}
	q.addForecast(file.Production, 1)
	q.addForecast(file.Demand, -1)
	for i := range file.Routes {
		q.Routes = append(q.Routes, newRoute(file, &file.Routes[i]))
	}
	return q
}

// TankOf indexes Tanks.
func (q *Quarter) TankOf(site, product string) (int, bool) {
	i, found := q.tanks[[2]string{site, product}]
	return i, found
}

// Site is the file's entry for a site.
func (q *Quarter) Site(id string) *outlook.Site { return &q.File.Sites[q.sites[id]] }

func (q *Quarter) addGroup(site string, products []string, limits outlook.Limits, changes []outlook.MonthLimits) {
	group := Group{Site: site, Products: products}
	for _, product := range products {
		tank, _ := q.TankOf(site, product)
		group.Tanks = append(group.Tanks, tank)
	}
	for _, month := range q.Months {
		given := limits.In(month.Name, changes)
		l := Limits{Heel: outlook.Or(given.Heel, 0), Capacity: outlook.Or(given.Capacity, math.Inf(1))}
		// A month's smaller capacity narrows the standing band with it.
		l.Min = min(max(outlook.Or(given.Min, l.Heel), l.Heel), l.Capacity)
		l.Max = max(min(outlook.Or(given.Max, l.Capacity), l.Capacity), l.Min)
		l.Operating, l.Physical = given.Over(q.File.Penalties).Prices()
		group.Limits = append(group.Limits, l)
	}
	q.Groups = append(q.Groups, group)
}

// addForecast reaches back to the file's start, from which old stocks are carried forward.
func (q *Quarter) addForecast(flows []outlook.Flow, sign float64) {
	for i := len(q.Months) - 1; q.month(i).Until > q.Hour(q.File.Start); i-- {
		month := q.month(i)
		for _, flow := range flows {
			if flow.Month == "" || flow.Month == month.Name {
				tank, _ := q.TankOf(flow.Site, flow.Product)
				volume := outlook.Or(flow.Volume, outlook.Or(flow.Rate, 0)*month.Hours())
				q.Tanks[tank].Forecast = append(q.Tanks[tank].Forecast, Move{month.Span, tank, sign * volume})
			}
		}
	}
}

// ReplaceForecast puts moves in the place of a tank's forecast from the start until an hour.
func (q *Quarter) ReplaceForecast(tank int, until float64, moves []Move) {
	for _, move := range q.Tanks[tank].Forecast {
		if move.Until > until {
			moves = append(moves, Move{Span{max(move.Since, until), move.Until}, tank, move.Volume - move.By(until)})
		}
	}
	q.Tanks[tank].Forecast = moves
}
