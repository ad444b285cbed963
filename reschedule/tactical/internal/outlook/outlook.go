// Package outlook is the input file of the quarterly plan: the transport
// network, the stocks and the monthly forecast.
package outlook

import (
	"cmp"
	"slices"
	"time"

	"github.com/linefill/linefill/state/network"
)

// Format is the version of the file format.
const Format = 1

// MonthLayout is how a calendar month is written.
const MonthLayout = "2006-01"

// Modes of transport.
const (
	Pipe  = "pipe"
	Ship  = "ship"
	Rail  = "rail"
	Barge = "barge"
	Road  = "road"
)

// Day is the unit of sub-periods.
const Day = 24 * time.Hour

// File is a whole outlook. Volumes are in VolumeUnit and rates are per hour.
type File struct {
	Format     int       `json:"format"`
	Name       string    `json:"name"`
	Start      time.Time `json:"start"`
	Timezone   string    `json:"timezone,omitempty"`
	VolumeUnit string    `json:"volume_unit,omitempty"`
	// Months counts calendar months, the one of Start included.
	Months    *int              `json:"months,omitempty"`
	SubPeriod *network.Duration `json:"sub_period,omitempty"`
	// PipeWindow is the time within which the model lets lots share a pipe.
	PipeWindow *network.Duration `json:"pipe_window,omitempty"`
	// Notice is how far ahead a scenario's ship calls are neither moved nor added.
	Notice *network.Duration `json:"notice,omitempty"`
	Penalties

	Products   []Product   `json:"products"`
	Sites      []Site      `json:"sites"`
	Tanks      []Tank      `json:"tanks"`
	Groups     []Group     `json:"groups,omitempty"`
	Production []Flow      `json:"production,omitempty"`
	Demand     []Flow      `json:"demand,omitempty"`
	Arcs       []Arc       `json:"arcs"`
	Routes     []Route     `json:"routes"`
	Committed  []Committed `json:"committed,omitempty"`
}

// Penalties are per volume and day outside a limit. Beyond a physical limit both are paid.
type Penalties struct {
	OperatingPenalty *float64 `json:"operating_penalty,omitempty"`
	PhysicalPenalty  *float64 `json:"physical_penalty,omitempty"`
}

// Product is one grade of liquid.
type Product struct {
	ID string `json:"id"`
}

// Site is a refinery, terminal, market or whole region.
type Site struct {
	ID string `json:"id"`
	// MaxCalls limits loadings plus discharges of ships in a month.
	MaxCalls *int `json:"max_calls,omitempty"`
	// ShipRate and Laytime go into the calls handed over to a scenario.
	ShipRate *float64          `json:"ship_rate,omitempty"`
	Laytime  *network.Duration `json:"laytime,omitempty"`
}

// Limits are the physical limits Heel and Capacity, and the operating band Min to Max.
type Limits struct {
	Heel     *float64 `json:"heel,omitempty"`
	Capacity *float64 `json:"capacity,omitempty"`
	Min      *float64 `json:"min,omitempty"`
	Max      *float64 `json:"max,omitempty"`
	Penalties
}

// MonthLimits replaces the limits that it names in one month.
type MonthLimits struct {
	Month string `json:"month"`
	Limits
}

// Tank is the stock of one product at one site.
type Tank struct {
	Site    string  `json:"site"`
	Product string  `json:"product"`
	Stock   float64 `json:"stock"`
	Limits
	ByMonth []MonthLimits `json:"by_month,omitempty"`
}

// Group limits the joint stock of several products at one site.
type Group struct {
	Site     string   `json:"site"`
	Products []string `json:"products"`
	Limits
	ByMonth []MonthLimits `json:"by_month,omitempty"`
}

// Flow is production or demand: a Volume in each calendar month, or a Rate. Entries add up.
type Flow struct {
	Site    string   `json:"site"`
	Product string   `json:"product"`
	Volume  *float64 `json:"volume,omitempty"`
	Rate    *float64 `json:"rate,omitempty"`
	// Month limits the entry to one month.
	Month string `json:"month,omitempty"`
}

// Arc joins two sites by one mode, in both directions; a pipe runs backwards
// only with a ReverseRate.
type Arc struct {
	ID   string `json:"id"`
	Mode string `json:"mode"`
	From string `json:"from"`
	To   string `json:"to"`
	// Volume and the rates describe a pipe, and Transit any other mode.
	Volume      float64          `json:"volume,omitempty"`
	Rate        float64          `json:"rate,omitempty"`
	ReverseRate float64          `json:"reverse_rate,omitempty"`
	Transit     network.Duration `json:"transit,omitempty"`
	// Capacity is the volume a month, of all routes and both directions together.
	Capacity *float64        `json:"capacity,omitempty"`
	ByMonth  []MonthCapacity `json:"by_month,omitempty"`
	// Cost is per volume, and FixedCost per lot.
	Cost         float64               `json:"cost,omitempty"`
	FixedCost    float64               `json:"fixed_cost,omitempty"`
	ProductCosts []network.ProductCost `json:"product_costs,omitempty"`
}

// MonthCapacity replaces an arc's capacity in one month.
type MonthCapacity struct {
	Month    string  `json:"month"`
	Capacity float64 `json:"capacity"`
}

// Route is a chain of arcs, of any modes, and the lots that may take it.
type Route struct {
	ID   string   `json:"id"`
	From string   `json:"from"`
	Arcs []string `json:"arcs"`
	// Products empty means all that have a tank at both ends.
	Products []string  `json:"products,omitempty"`
	Lots     []LotSize `json:"lots"`
}

// LotSize is a standard lot. Empty lists mean all.
type LotSize struct {
	Volume float64 `json:"volume"`
	// Cost replaces the sum of the arcs' costs.
	Cost     *float64 `json:"cost,omitempty"`
	Products []string `json:"products,omitempty"`
	Months   []string `json:"months,omitempty"`
}

// Committed is a lot that is already agreed or under way.
type Committed struct {
	// ID may be that of the lot's ship in a scenario.
	ID        string    `json:"id,omitempty"`
	Route     string    `json:"route"`
	Product   string    `json:"product"`
	Volume    float64   `json:"volume"`
	Departure time.Time `json:"departure"`
}

// Zone is the time zone of days and months.
func (f *File) Zone() *time.Location { return (&network.Scenario{Timezone: f.Timezone}).Zone() }

// Unit is the unit of volume.
func (f *File) Unit() string { return cmp.Or(f.VolumeUnit, "m3") }

// MonthCount is how many calendar months are planned.
func (f *File) MonthCount() int { return Or(f.Months, 3) }

// SubPeriodDays is how often the model checks the stocks.
func (f *File) SubPeriodDays() int { return int(span(f.SubPeriod, 2*Day) / Day) }

// PipeWindowDays is PipeWindow rounded up to whole sub-periods, and by default one.
func (f *File) PipeWindowDays() int {
	sub := f.SubPeriodDays()
	return (int(span(f.PipeWindow, Day)/Day) + sub - 1) / sub * sub
}

// NoticeTime is Notice or its default.
func (f *File) NoticeTime() time.Duration { return span(f.Notice, 3*Day) }

// CallTerms is the transfer rate and laytime of a call for a volume.
func (s *Site) CallTerms(volume float64) (rate float64, laytime network.Duration) {
	return Or(s.ShipRate, volume/24), Or(s.Laytime, network.Duration(2*Day))
}

// CapacityIn is the arc's capacity in a month, or nil for none.
func (a *Arc) CapacityIn(month string) *float64 {
	for i := range a.ByMonth {
		if a.ByMonth[i].Month == month {
			return &a.ByMonth[i].Capacity
		}
	}
	return a.Capacity
}

// Price is what one lot pays on the arc.
func (a *Arc) Price(product string, volume float64) float64 {
	cost := a.Cost
	for _, own := range a.ProductCosts {
		if own.Product == product {
			cost = own.Cost
		}
	}
	return a.FixedCost + cost*volume
}

// Carries reports whether the route's own list allows product.
func (r *Route) Carries(product string) bool { return admits(r.Products, product) }

// Sizes lists the lots of a product in a month, smallest first.
func (r *Route) Sizes(product, month string) []LotSize {
	sizes := slices.DeleteFunc(slices.Clone(r.Lots), func(size LotSize) bool {
		return !admits(size.Products, product) || !admits(size.Months, month)
	})
	slices.SortStableFunc(sizes, func(a, b LotSize) int { return cmp.Compare(a.Volume, b.Volume) })
	return sizes
}

// In is the limits of a month.
func (l Limits) In(month string, changes []MonthLimits) Limits {
	for _, c := range changes {
		if c.Month == month {
			l = Limits{
				cmp.Or(c.Heel, l.Heel), cmp.Or(c.Capacity, l.Capacity), cmp.Or(c.Min, l.Min), cmp.Or(c.Max, l.Max),
				c.Over(l.Penalties),
			}
		}
	}
	return l
}

// Over fills in the penalties that are not given from base.
func (p Penalties) Over(base Penalties) Penalties {
	return Penalties{cmp.Or(p.OperatingPenalty, base.OperatingPenalty), cmp.Or(p.PhysicalPenalty, base.PhysicalPenalty)}
}

// Prices is the two penalties or their defaults.
func (p Penalties) Prices() (operating, physical float64) {
	return Or(p.OperatingPenalty, 1), Or(p.PhysicalPenalty, 10)
}

// Or is the value of an optional key.
func Or[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

func span(value *network.Duration, fallback time.Duration) time.Duration {
	return time.Duration(Or(value, network.Duration(fallback)))
}

func admits(list []string, id string) bool { return len(list) == 0 || slices.Contains(list, id) }
