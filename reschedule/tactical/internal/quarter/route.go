package quarter

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// Route is a file's route in stages.
type Route struct {
	*outlook.Route
	To     string
	Stages []Stage
}

// Stage is a run of arcs of one mode. A lot enters it once it has wholly left the one before.
type Stage struct {
	Mode, From, To string
	// Rate is the slowest pipe's; other modes take and hand over a lot at once.
	Rate    float64
	Transit float64
	Legs    []Leg
}

// Leg is one arc of a stage. A lot's head enters it Enter hours into the stage, and leaves at Leave.
type Leg struct {
	Arc          int
	Forward      bool
	Enter, Leave float64
}

func newRoute(file *outlook.File, given *outlook.Route) Route {
	route := Route{Route: given, To: given.From}
	for _, id := range given.Arcs {
		index := slices.IndexFunc(file.Arcs, func(arc outlook.Arc) bool { return arc.ID == id })
		arc := &file.Arcs[index]
		if n := len(route.Stages); n == 0 || route.Stages[n-1].Mode != arc.Mode {
			route.Stages = append(route.Stages, Stage{Mode: arc.Mode, From: route.To, Rate: math.Inf(1)})
		}
		leg, rate, end := Leg{Arc: index, Forward: true}, arc.Rate, arc.To
		if arc.From != route.To {
			leg.Forward, rate, end = false, arc.ReverseRate, arc.From
		}
		stage := &route.Stages[len(route.Stages)-1]
		stage.Legs, stage.To, route.To = append(stage.Legs, leg), end, end
		if arc.Mode == outlook.Pipe {
			stage.Rate = min(stage.Rate, rate)
		}
	}
	for i := range route.Stages {
		route.Stages[i].timeLegs(file.Arcs)
	}
	return route
}

func (s *Stage) timeLegs(arcs []outlook.Arc) {
	for i := range s.Legs {
		leg := &s.Legs[i]
		leg.Enter = s.Transit
		s.Transit += arcs[leg.Arc].Transit.Hours() + arcs[leg.Arc].Volume/s.Rate
		leg.Leave = s.Transit
	}
}

// Sending is how long a volume takes to enter the stage.
func (s *Stage) Sending(volume float64) float64 { return volume / s.Rate }

// Modes lists the modes of the stages in order.
func (r *Route) Modes() []string {
	modes := make([]string, len(r.Stages))
	for i, stage := range r.Stages {
		modes[i] = stage.Mode
	}
	return modes
}

func (r *Route) price(arcs []outlook.Arc, product string, size outlook.LotSize) float64 {
	var sum float64
	for _, stage := range r.Stages {
		for _, leg := range stage.Legs {
			sum += arcs[leg.Arc].Price(product, size.Volume)
		}
	}
	return outlook.Or(size.Cost, sum)
}
