package state

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
)

// How many measurements are kept of one tank, pipe or batch; see series.
const (
	maxReadings = 48
	maxSurveys  = 8
	maxMeters   = 8
)

// How far a measurement may lie beyond what a tank or pipe holds, as a share.
const (
	gaugeError  = 0.25
	surveyError = 0.02
)

func (s *State) measure(e events.Event) (Effect, error) {
	if err := s.checkInHistory(e.Time); err != nil {
		return 0, err
	}
	switch data := e.Data.(type) {
	case *events.Readings:
		return s.measureTanks(data.All(), e.Time)
	case *events.Survey:
		return Revise, s.measureLinefill(data, e.Time)
	case *events.Meter:
		if err := s.checkBatchEvent(e); err != nil {
			return 0, err
		}
		return s.measureBatch(data.Batch, *data.Volume, e.Time), nil
	}
	return 0, fmt.Errorf("%s is no measurement", e.Type)
}

func (s *State) measureTanks(readings []events.Reading, at time.Time) (Effect, error) {
	for i, r := range readings {
		if err := s.checkReading(r); err != nil && len(readings) > 1 {
			return 0, fmt.Errorf("readings[%d]: %w", i, err)
		} else if err != nil {
			return 0, err
		}
	}
	effect := Routine
	for _, r := range readings {
		id := tankOf(r.Site, r.Product)
		if s.surprises(id, at, r.Stock) {
			effect = Revise
		}
		s.noteReading(id, at, r.Stock)
	}
	return effect, nil
}

func (s *State) checkReading(r events.Reading) error {
	id := tankOf(r.Site, r.Product)
	tank := s.catalog.tanks[id]
	if tank == nil {
		return s.catalog.needTank(r.Site, r.Product)
	}
	if capacity := s.facts.largestCapacity(tank, id); r.Stock > capacity*(1+gaugeError) {
		return fmt.Errorf("a stock of %.12g is far above the tank's capacity, %.12g", r.Stock, capacity)
	}
	return nil
}

func (s *State) noteReading(id tankID, at time.Time, stock float64) {
	s.kept.Readings[id] = s.kept.Readings[id].with(at, stock, maxReadings)
}

// expectation is the stock curve of a tank as it was published. Readings are
// held against it and not against each other, so that a slow drift is noticed.
type expectation struct {
	// Curve has seconds since 1970, and levels.
	Curve [][2]float64 `json:"curve"`
	// Offset is the deviation that a pending reading has reported already.
	Offset float64 `json:"offset,omitempty"`
}

func seconds(t time.Time) float64 { return float64(t.UnixMilli()) / 1e3 }

func expect(stock *flow.Stock, since time.Time) expectation {
	var e expectation
	for i, p := range stock.Curve {
		if i+1 == len(stock.Curve) || stock.Curve[i+1].Time.After(since) {
			e.Curve = append(e.Curve, [2]float64{seconds(p.Time), math.Round(p.Level*1e3) / 1e3})
		}
	}
	return e
}

func (e expectation) at(t time.Time) float64 {
	now := seconds(t)
	next := sort.Search(len(e.Curve), func(i int) bool { return e.Curve[i][0] > now })
	if next == 0 || next == len(e.Curve) {
		return e.Curve[max(0, next-1)][1]
	}
	a, b := e.Curve[next-1], e.Curve[next]
	return a[1] + (b[1]-a[1])*(now-a[0])/(b[0]-a[0])
}

// surprises reports whether a reading lies outside the deadband, and if so expects the like from then on.
func (s *State) surprises(id tankID, at time.Time, stock float64) bool {
	expected := s.kept.Expected[id]
	if len(expected.Curve) == 0 {
		return true
	}
	deviation := stock - expected.at(at)
	if math.Abs(deviation-expected.Offset) <= max(volumeTolerance, s.kept.Settings.Deadband*s.catalog.tanks[id].Capacity) {
		return false
	}
	if !s.kept.Readings[id].endsAfter(at) {
		s.kept.Expected[id] = expectation{expected.Curve, deviation}
	}
	return true
}

func (s *State) measureBatch(id string, volume float64, at time.Time) Effect {
	s.kept.Meters[id] = s.kept.Meters[id].with(at, volume, maxMeters)
	runs, pumped := s.scheduledRuns(id), s.facts.Batches[id].Pumped
	done, _ := splitRuns(runs, at)
	if math.Abs(volume-pumped-volumeOf(done)) <= max(volumeTolerance, s.kept.Settings.Deadband*(pumped+volumeOf(runs))) {
		return Routine
	}
	return Revise
}

func (s *State) measureLinefill(data *events.Survey, at time.Time) error {
	if err := s.catalog.pipes.need("pipe", data.Pipe); err != nil {
		return err
	}
	var linefill []network.Parcel
	for i, parcel := range data.Linefill {
		if err := s.checkParcel(parcel); err != nil {
			return fmt.Errorf("linefill[%d]: %w", i, err)
		}
		if parcel.Volume > dust {
			linefill = append(linefill, network.Parcel(parcel))
		}
	}
	holds, total := s.catalog.pipes[data.Pipe].Volume, contents(linefill)
	if math.Abs(total-holds) > surveyError*holds {
		return fmt.Errorf("the linefill adds up to %.12g, but the pipe %s holds %.12g and is always full", total, text.Quote(data.Pipe), holds)
	}
	s.noteSurvey(data.Pipe, at, fitted(linefill, holds))
	return nil
}

func (s *State) checkParcel(parcel events.Parcel) error {
	if err := s.catalog.products.need("product", parcel.Product); err != nil || parcel.Nomination == "" {
		return err
	}
	if _, placed := s.facts.Nominations[parcel.Nomination]; placed {
		return nil // the tag of one that is over is dropped, and the measurement kept
	}
	return s.facts.needNomination(s.catalog, parcel.Nomination)
}

func (s *State) noteSurvey(pipe string, at time.Time, linefill []network.Parcel) {
	s.kept.Surveys[pipe] = s.kept.Surveys[pipe].with(at, linefill, maxSurveys)
}

func contents(linefill []network.Parcel) float64 {
	total := 0.0
	for _, parcel := range linefill {
		total += parcel.Volume
	}
	return total
}

// fitted is a linefill stretched evenly to fill a volume.
func fitted(linefill []network.Parcel, volume float64) []network.Parcel {
	factor := volume / contents(linefill)
	linefill = slices.Clone(linefill)
	for i := range linefill {
		linefill[i].Volume *= factor
	}
	return linefill
}
