package tactical

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/reschedule/tactical/internal/optimise"
	"github.com/linefill/linefill/reschedule/tactical/internal/quarter"
	"github.com/linefill/linefill/state/network"
)

// planFormat is the version of a plan's JSON.
const planFormat = 1

// Plan is the chosen lots and what follows from them. Its JSON is the stored form.
type Plan struct {
	Format     int       `json:"format"`
	Name       string    `json:"name"`
	Start      time.Time `json:"start"`
	End        time.Time `json:"end"`
	VolumeUnit string    `json:"volume_unit"`
	// Model is the cost with stocks checked after each sub-period, and Bound a
	// total that no plan can beat by that measure; 0 when none was found.
	Model Cost    `json:"model"`
	Bound float64 `json:"bound"`
	// Simulated is the cost with lots queueing for pipes, and stocks checked daily.
	Simulated Cost  `json:"simulated"`
	Lots      []Lot `json:"lots"`
	// Times are the start and the end of each day. Each stock has a level for each.
	Times    []time.Time `json:"times"`
	Stocks   []Stock     `json:"stocks"`
	Breaches []Breach    `json:"breaches,omitempty"`
	Warnings []string    `json:"warnings,omitempty"`

	// Targets, Ships and Withdrawn are what Refresh hands over: the stocks for
	// the scenario's end, the calls to add or replace, and the ids of those to drop.
	Targets   []Target       `json:"targets,omitempty"`
	Ships     []network.Ship `json:"ships,omitempty"`
	Withdrawn []string       `json:"withdrawn,omitempty"`
}

// Cost is transport plus the penalties for stocks outside their limits.
type Cost struct {
	Total     float64 `json:"total"`
	Transport float64 `json:"transport"`
	Operating float64 `json:"operating"`
	Physical  float64 `json:"physical"`
}

// Lot is one movement. Planned is the model's departure; the other times are simulated.
type Lot struct {
	ID        string    `json:"id"`
	Route     string    `json:"route"`
	Modes     []string  `json:"modes"`
	Product   string    `json:"product"`
	From      string    `json:"from"`
	To        string    `json:"to"`
	Volume    float64   `json:"volume"`
	Cost      float64   `json:"cost"`
	Planned   time.Time `json:"planned"`
	Departure time.Time `json:"departure"`
	Sent      time.Time `json:"sent"`
	Arrival   time.Time `json:"arrival"`
	Received  time.Time `json:"received"`
	Committed bool      `json:"committed,omitempty"`
	// HandedOver says that the scenario has, or was given, the lot's ship calls.
	HandedOver bool `json:"handed_over,omitempty"`
}

// Stock is the simulated curve of one tank. Below zero it is demand still owed.
type Stock struct {
	Site    string    `json:"site"`
	Product string    `json:"product"`
	Levels  []float64 `json:"levels"`
}

// Breach sums up the days that a tank or a group ends beyond one of its limits.
type Breach struct {
	Site     string   `json:"site"`
	Products []string `json:"products"`
	// Limit is heel, min, max or capacity.
	Limit string `json:"limit"`
	// First is the beginning of the first such day, and Worst the largest volume beyond.
	First time.Time `json:"first"`
	Days  int       `json:"days"`
	Worst float64   `json:"worst"`
}

// Target is a tank's stock at the scenario's end.
type Target struct {
	Site    string  `json:"site"`
	Product string  `json:"product"`
	Stock   float64 `json:"stock"`
}

// LoadPlan reads a stored plan.
func LoadPlan(path string) (*Plan, error) {
	data, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var plan Plan
	if err := json.Unmarshal(data, &plan); err != nil {
		return nil, fmt.Errorf("%s is not a tactical plan: %w", path, err)
	}
	if plan.Stocks == nil {
		return nil, fmt.Errorf("%s is not a tactical plan: it has no stocks", path)
	}
	return &plan, nil
}

func newPlan(q *quarter.Quarter, result *optimise.Result, simulated []quarter.Lot) *Plan {
	plan := &Plan{
		Format: planFormat, Name: q.File.Name, Start: q.Start, End: q.Time(q.End()), VolumeUnit: q.File.Unit(),
		Model: newCost(q.Price(result.Lots, q.SubPeriods)), Bound: cents(result.Bound),
		Simulated: newCost(q.Price(simulated, q.Days)), Lots: []Lot{},
	}
	for i := range simulated {
		plan.Lots = append(plan.Lots, newLot(q, &simulated[i], result.Lots[i].Starts[0]))
	}
	slices.SortFunc(plan.Lots, func(a, b Lot) int { return cmp.Or(a.Departure.Compare(b.Departure), cmp.Compare(a.ID, b.ID)) })
	hours := append([]float64{0}, quarter.Ends(q.Days)...)
	for _, hour := range hours {
		plan.Times = append(plan.Times, q.Time(hour))
	}
	levels := q.Levels(simulated, hours)
	for _, group := range q.Groups {
		plan.Breaches = append(plan.Breaches, breaches(q, &group, levels)...)
	}
	for t, tank := range q.Tanks {
		for i, level := range levels[t] {
			levels[t][i] = cents(level)
		}
		plan.Stocks = append(plan.Stocks, Stock{tank.Site, tank.Product, levels[t]})
	}
	return plan
}

func newCost(c quarter.Cost) Cost {
	return Cost{cents(c.Total()), cents(c.Transport), cents(c.Operating), cents(c.Physical)}
}

func newLot(q *quarter.Quarter, lot *quarter.Lot, planned float64) Lot {
	send, receipt := lot.Send(), lot.Receipt()
	return Lot{
		ID: lot.ID, Route: lot.Route.ID, Modes: lot.Route.Modes(), Product: lot.Product, From: lot.Route.From, To: lot.Route.To,
		Volume: lot.Volume, Cost: cents(lot.Cost), Planned: q.Time(planned), Committed: lot.Committed, HandedOver: lot.Held,
		Departure: q.Time(send.Since), Sent: q.Time(send.Until), Arrival: q.Time(receipt.Since), Received: q.Time(receipt.Until),
	}
}

// breaches takes levels at the start and at the end of each day.
func breaches(q *quarter.Quarter, group *quarter.Group, levels [][]float64) []Breach {
	var found []Breach
	for _, limit := range []string{"heel", "capacity", "min", "max"} {
		found = append(found, Breach{Site: group.Site, Products: group.Products, Limit: limit})
	}
	for d, day := range q.Days {
		l, level := group.Limits[q.MonthOf(day.Since)], group.Level(levels, d+1)
		excess := []float64{l.Heel - level, level - l.Capacity, l.Min - level, level - l.Max}
		for i, beyond := range excess {
			if beyond < 1 || i >= 2 && beyond == excess[i-2] { // a band that is the physical limit is named once
				continue
			}
			if found[i].Days++; found[i].Days == 1 {
				found[i].First = q.Time(day.Since)
			}
			found[i].Worst = max(found[i].Worst, cents(beyond))
		}
	}
	return slices.DeleteFunc(found, func(b Breach) bool { return b.Days == 0 })
}

func cents(value float64) float64 { return math.Round(value*100)/100 + 0 } // adding 0 turns -0 into 0
