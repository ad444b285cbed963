package plan

import (
	"github.com/linefill/linefill/reschedule/internal/model"
	"github.com/linefill/linefill/reschedule/internal/tuning"
	"github.com/linefill/linefill/state/network"
)

// Problem is a model, and the previous schedule if there is one to keep to. It
// reads schedules into lots and writes them out again.
type Problem struct {
	*model.Model
	agreed *agreement
	// clearance is how far a cut should be from an interface, if it comes before clearUntil.
	clearance  float64
	clearUntil model.Second
}

// NewProblem indexes a valid scenario.
func NewProblem(sc *network.Scenario, params tuning.Params) *Problem {
	return &Problem{Model: model.New(sc, params)}
}
