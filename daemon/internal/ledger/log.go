package ledger

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"github.com/linefill/linefill/state"
)

// What became of an event.
const (
	Applied   = "applied"
	Duplicate = "duplicate"
	Rejected  = "rejected"
)

const (
	notableLines = 500
	routineLines = 20
	maxLineData  = 2 << 10
	maxText      = 1 << 10
)

// Log is the newest events and operator actions. Routine readings and repeats
// are kept apart, so that a flood of them pushes out nothing else.
type Log struct {
	Notable []Line `json:"notable,omitempty"`
	Routine []Line `json:"routine,omitempty"`
}

// Line is one event or operator action.
type Line struct {
	ID       string          `json:"id,omitempty"`
	Type     string          `json:"type,omitempty"`
	Time     time.Time       `json:"time,omitzero"`
	Data     json.RawMessage `json:"data,omitempty"`
	Received time.Time       `json:"received,omitzero"`
	By       string          `json:"by,omitempty"`
	Status   string          `json:"status"`
	Reason   string          `json:"reason,omitempty"`
}

func lineOf(a Arrival, o Outcome) Line {
	line := Line{
		ID: clip(o.Event.ID, maxText), Type: clip(cmp.Or(o.Event.Type, a.Type), maxText), Time: o.Event.Time,
		Received: a.Stored, By: clip(o.Event.By, maxText), Status: Applied,
	}
	var body struct {
		Data json.RawMessage `json:"data"`
	}
	if len(a.Data) <= maxLineData && json.Unmarshal(a.Data, &body) == nil {
		line.Data = body.Data
	}
	if _, err := line.Time.MarshalJSON(); err != nil {
		line.Time = time.Time{} // one absurd year must not spoil every snapshot
	}
	if o.Rejected != nil {
		line.Status, line.Reason = Rejected, clip(o.Rejected.Error(), maxText)
	} else if o.Effect == state.Duplicate {
		line.Status = Duplicate
	}
	return line
}

func clip(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return string([]rune(text[:size])) + "…"
}

func (g *Log) add(line Line, routine bool) {
	if routine {
		g.Routine = keepLast(append(g.Routine, line), routineLines)
	} else {
		g.Notable = keepLast(append(g.Notable, line), notableLines)
	}
}

// Newest lists lines, the newest first.
func (g *Log) Newest(limit int) []Line {
	lines := slices.Concat(g.Notable, g.Routine)
	slices.SortStableFunc(lines, func(a, b Line) int { return a.Received.Compare(b.Received) })
	lines = keepLast(lines, limit)
	slices.Reverse(lines)
	return lines
}
