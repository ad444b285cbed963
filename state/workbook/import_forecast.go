package workbook

import (
	"slices"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/internal/table"
)

// forecastRow is a rate, or a volume to be spread, over a period or one day.
type forecastRow struct {
	Site    string    `json:"site"`
	Product string    `json:"product"`
	Rate    *float64  `json:"rate,omitempty"`
	Volume  *float64  `json:"volume,omitempty"`
	Since   time.Time `json:"since,omitzero"`
	Until   time.Time `json:"until,omitzero"`
	Date    time.Time `json:"date,omitzero"`
}

// change is a row as the data of its event.
type change struct {
	*events.Rate
	row table.Row
}

func (im *importer) addForecast() {
	kind := events.DemandChanged
	if im.Table == "production" {
		kind = events.ProductionChanged
	}
	var changes []change
	for _, row := range im.grid.rows {
		var f forecastRow
		if !im.bind(row, &f) {
			continue
		}
		switch known, rate := im.checkTank(row, f.Site, f.Product), im.rateOf(row, f); {
		case !known || rate == nil:
		case !rate.Until.IsZero() && !rate.Until.After(im.At):
			im.over++
		default:
			if !rate.Since.After(im.At) { // a forecast does not rewrite the past
				rate.Since = time.Time{}
			}
			changes = append(changes, change{rate, row})
			im.emit(row, kind, rate)
		}
	}
	im.checkOverlaps(changes)
}

// rateOf returns nil for a row with a problem.
func (im *importer) rateOf(row table.Row, f forecastRow) *events.Rate {
	before := im.Len()
	if !f.Date.IsZero() {
		day := f.Date.In(im.sc.Zone())
		if !f.Since.IsZero() || !f.Until.IsZero() {
			im.fail(row, "date", "a row has a date, or since and until, not both")
		}
		if first, _ := text.ParseTime(day.Format(time.DateOnly), day.Location()); !first.Equal(day) {
			im.fail(row, "date", "stands for a whole day; for a time of day use since and until")
		}
		next := time.Date(day.Year(), day.Month(), day.Day()+1, 0, 0, 0, 0, time.UTC)
		f.Since = day
		f.Until, _ = text.ParseTime(next.Format(time.DateOnly), day.Location()) // a date alone always parses
	}
	switch {
	case !f.Until.IsZero() && !f.Until.After(f.Since):
		im.fail(row, "until", "must be after since; a date alone is the start of that day")
	case (f.Rate == nil) == (f.Volume == nil):
		im.fail(row, "rate", "a row has either a rate per hour or a volume")
	case f.Rate != nil && *f.Rate < 0:
		im.fail(row, "rate", "is negative")
	case f.Volume != nil && *f.Volume < 0:
		im.fail(row, "volume", "is negative")
	case f.Volume != nil && (f.Since.IsZero() || f.Until.IsZero()):
		im.fail(row, "volume", "needs a date, or since and until, to be spread over")
	case f.Volume != nil:
		f.Rate = new(*f.Volume / f.Until.Sub(f.Since).Hours())
	}
	if im.Len() > before {
		return nil
	}
	return &events.Rate{Site: f.Site, Product: f.Product, Rate: *f.Rate, Period: events.Period{Since: f.Since, Until: f.Until}}
}

// checkOverlaps refuses two rows for one tank and time. In a scenario they add
// up, and as events the later would replace the earlier: either may be meant.
func (im *importer) checkOverlaps(changes []change) {
	slices.SortStableFunc(changes, func(a, b change) int { return a.Since.Compare(b.Since) })
	latest := map[[2]string]change{}
	for _, next := range changes {
		tank := [2]string{next.Site, next.Product}
		if before, seen := latest[tank]; seen && (before.Until.IsZero() || before.Until.After(next.Since)) {
			im.fail(next.row, "since", "ambiguous: the period overlaps that of row %d for the same tank; end one where the other begins, or add them up",
				before.row.Number)
		}
		latest[tank] = next
	}
}
