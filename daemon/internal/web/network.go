// Package web is the daemon's HTTP side: the API, its access rules, the
// console, and the console's views as a report in one file.
package web

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// A Network wraps these errors to choose the status of the answer. Their text
// reaches the client; any other error is logged and answered with 500.
var (
	ErrNotFound    = errors.New("not found")   // 404: no such revision, or it was compacted
	ErrConflict    = errors.New("conflict")    // 409: the proposal is no longer the open one
	ErrInvalid     = errors.New("invalid")     // 422: an impossible what-if or reload
	ErrBusy        = errors.New("busy")        // 429: too many what-ifs at once
	ErrUnavailable = errors.New("unavailable") // 503: a standby, or NATS is away
)

// Network is one running network. Its methods are called concurrently, and
// nothing that they return is changed afterwards by either side.
type Network interface {
	Name() string
	// Ready is nil when the network is connected and holds a schedule.
	Ready() error
	// Live returns at once, also during a search or an outage.
	Live() Live
	// Watch signals, without blocking, after each change to Live or Events, until ctx ends.
	Watch(ctx context.Context) <-chan struct{}

	// Revisions lists the newest revisions, newest first. Their runs, transfers
	// and conversions may be left out.
	Revisions(ctx context.Context, limit int) ([]*schedule.Schedule, error)
	Revision(ctx context.Context, number int) (*schedule.Schedule, error)
	// Export is the state that produced a revision, as a scenario to plan from.
	Export(ctx context.Context, number int) (*network.Scenario, error)
	// Events lists the newest events, rejections and operator actions, newest first.
	Events(limit int) []EventRecord

	// Submit stores one event, as it was posted, and returns what became of it
	// once it is applied or rejected. A rejection is a record and no error.
	Submit(ctx context.Context, event json.RawMessage, by string) (EventRecord, error)
	// WhatIf answers hypothetical events and stores nothing.
	WhatIf(ctx context.Context, events []json.RawMessage) (Outcome, error)
	// Decide accepts or declines the open proposal, if it still has this id.
	Decide(ctx context.Context, proposal string, accept bool, by string) error
	// Reload replaces the network's description and keeps its live state.
	Reload(ctx context.Context, scenario *network.Scenario, by string) error
}

// Live is a network at one moment.
type Live struct {
	Now time.Time
	// Scenario has the facts so far folded in. It is nil while the state is loading.
	Scenario *network.Scenario
	// Published is the current revision as it went out, and Schedule the same
	// corrected by the facts since. Both are nil before the first revision.
	Published, Schedule *schedule.Schedule
	Pinned              []string
	// Proposal waits for an operator; it is nil unless approval is required.
	Proposal *Proposal
}

// Proposal is a revision that is not yet accepted.
type Proposal struct {
	// ID differs between any two proposals, so that none is accepted unseen.
	ID       string             `json:"id"`
	Schedule *schedule.Schedule `json:"schedule"`
}

// Outcome is the revision that hypothetical events would bring about.
type Outcome struct {
	// Scenario has the hypothetical events folded in.
	Scenario *network.Scenario
	Schedule *schedule.Schedule
	// KPIs is sent to the client as JSON.
	KPIs any
}

// What became of an event.
const (
	Applied   = "applied"
	Duplicate = "duplicate"
	Rejected  = "rejected"
)

// EventRecord is one line of a network's log. Operator actions that are not
// events have types of their own, such as proposal.accepted.
type EventRecord struct {
	ID       string          `json:"id,omitempty"`
	Type     string          `json:"type,omitempty"`
	Time     time.Time       `json:"time,omitzero"`
	Data     json.RawMessage `json:"data,omitempty"`
	Received time.Time       `json:"received,omitzero"`
	// By names the token that sent it over HTTP.
	By     string `json:"by,omitempty"`
	Status string `json:"status"`
	Reason string `json:"reason,omitempty"`
}
