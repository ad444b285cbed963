package state

import (
	"fmt"
	"math"
	"slices"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/network"
)

// How many measurements are kept of one tank, pipe or batch; see series.
var (
	gaugeRoom = room{newest: 16, older: 48}
	// A revision shows up to two days of the past. Whoever sets its runs against an hourly meter must find the same volume.
	meterRoom  = room{newest: 50, older: 16}
	surveyRoom = room{newest: 4, older: 8}
)

// roomFor is room, or what format 1 had in its place.
func (s *State) roomFor(limit room, legacy int) room {
	if s.kept.Settings.Legacy {
		return room{older: legacy}
	}
	return limit
}

// How far a measurement may lie beyond what a tank or pipe holds, as a share.
const (
	gaugeError  = 0.25
	surveyError = 0.02
)

// measure stores a measurement. Whether it is believed is worked out whenever it is read.
func (s *State) measure(e events.Event) error {
	if err := s.checkInHistory(e.Time); err != nil {
		return err
	}
	switch data := e.Data.(type) {
	case *events.Readings:
		return s.measureTanks(s.catalog.gauged(data), e)
	case *events.Survey:
		return s.measureLinefill(data, e)
	case *events.Meter:
		return s.measureBatch(data, e)
	}
	return fmt.Errorf("%s is no measurement", e.Type)
}

// sampleOf takes the worse of the event's quality and the value's own.
func sampleOf[T any](e events.Event, value T, own events.Quality, settings Settings) sample[T] {
	one := sample[T]{At: e.Time.UTC(), Value: value, Event: refOf(e), Vouched: settings.Legacy || own.Vouched() || e.Quality.Vouched() && own.Good()}
	if !own.Good() {
		one.Quality = own
	} else if !e.Quality.Good() {
		one.Quality = e.Quality
	}
	return one
}

// measureTanks rejects a scan only if none of its readings is of any use.
func (s *State) measureTanks(readings []events.Reading, e events.Event) error {
	var problem error
	usable := 0
	for i, r := range readings {
		err := s.checkReading(r, e)
		switch {
		case err == nil:
			usable++
		case problem == nil && len(readings) > 1:
			problem = fmt.Errorf("readings[%d]: %w", i, err)
		case problem == nil:
			problem = err
		}
	}
	if usable == 0 || problem != nil && s.kept.Settings.Legacy {
		return problem
	}
	for _, r := range readings {
		if id := tankOf(r.Site, r.Product); s.catalog.tanks[id] != nil {
			s.noteReading(id, sampleOf(e, r.Stock, r.Quality, s.kept.Settings))
		}
	}
	return nil
}

func (s *State) checkReading(r events.Reading, e events.Event) error {
	tank := s.physicsOf(tankOf(r.Site, r.Product))
	switch {
	case tank == nil:
		return s.catalog.needTank(r.Site, r.Product)
	case tank.inRange(r.Stock) || !r.Quality.Good() || !e.Quality.Good():
		return nil
	case r.Stock < 0:
		return impossibleError{fmt.Errorf("a stock of %.12g is far below an empty tank", r.Stock), s.catalog.gaugeOf(r.Site, r.Product)}
	}
	return impossibleError{fmt.Errorf("a stock of %.12g is far above the tank's capacity, %.12g", r.Stock, tank.capacity), s.catalog.gaugeOf(r.Site, r.Product)}
}

func (s *State) noteReading(id tankID, added sample[float64]) {
	s.kept.Readings[id] = s.kept.Readings[id].with(added)
	s.kept.Readings[id] = s.kept.Readings[id].trim(s.judgeGauge(id), s.roomFor(gaugeRoom, 48), equal)
}

func (s *State) measureBatch(data *events.Meter, e events.Event) error {
	if err := s.checkBatchEvent(e); err != nil {
		return err
	}
	id := data.Batch
	s.kept.Meters[id] = s.kept.Meters[id].with(sampleOf(e, *data.Volume, "", s.kept.Settings))
	s.kept.Meters[id] = s.kept.Meters[id].trim(s.judgeMeter(id), s.roomFor(meterRoom, 8), equal)
	return nil
}

func (s *State) measureLinefill(data *events.Survey, e events.Event) error {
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
	s.noteSurvey(data.Pipe, sampleOf(e, fitted(linefill, holds), "", s.kept.Settings))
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

func (s *State) noteSurvey(pipe string, added sample[[]network.Parcel]) {
	s.kept.Surveys[pipe] = s.kept.Surveys[pipe].with(added)
	s.kept.Surveys[pipe] = s.kept.Surveys[pipe].trim(s.judgeSurveys(pipe), s.roomFor(surveyRoom, 8), slices.Equal)
}

// judgeSurveys goes by quality alone: a survey is sent to say that the linefill is not what was thought.
func (s *State) judgeSurveys(pipe string) []sample[[]network.Parcel] {
	judged := s.kept.Surveys[pipe].standing(s.facts, "")
	for i := range judged {
		judged[i].Doubt = judged[i].ownDoubt()
	}
	return judged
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
