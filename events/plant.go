package events

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Period is when an event holds: from Since, or else the event's time, to
// Until, or else for good.
type Period struct {
	Since time.Time `json:"since,omitzero"`
	Until time.Time `json:"until,omitzero"`
}

func (p *Period) check(_ string, at time.Time) error {
	since, name := p.Since, "since"
	if since.IsZero() {
		since, name = at, "the event's time"
	}
	if !p.Until.IsZero() && !p.Until.After(since) {
		return fmt.Errorf("until, %s, is not after %s, %s", p.Until.Format(time.RFC3339), name, since.Format(time.RFC3339))
	}
	return nil
}

// PumpFailure stops a pipe, or holds it to MaxRate.
type PumpFailure struct {
	Pipe    string  `json:"pipe"`
	MaxRate float64 `json:"max_rate,omitempty"`
	Period
}

// PumpRepair ends a pipe's failures.
type PumpRepair struct {
	Pipe string `json:"pipe"`
}

func (*PumpRepair) check(string, time.Time) error { return nil }

// SiteFailure stops every run that a site sends, or holds each to MaxRate.
type SiteFailure struct {
	Site    string  `json:"site"`
	MaxRate float64 `json:"max_rate,omitempty"`
	Period
}

// SiteRepair ends a site's failures.
type SiteRepair struct {
	Site string `json:"site"`
}

func (*SiteRepair) check(string, time.Time) error { return nil }

// Capacity gives a tank another capacity.
type Capacity struct {
	Site     string  `json:"site"`
	Product  string  `json:"product"`
	Capacity float64 `json:"capacity"`
	Period
}

// Maintenance is planned work on a pipe, which stands or is held to MaxRate,
// or on the tank for Product at Site, which has Capacity meanwhile.
type Maintenance struct {
	ID       string   `json:"id"`
	Pipe     string   `json:"pipe,omitempty"`
	MaxRate  float64  `json:"max_rate,omitempty"`
	Site     string   `json:"site,omitempty"`
	Product  string   `json:"product,omitempty"`
	Capacity *float64 `json:"capacity,omitempty"`
	Period
}

func (m *Maintenance) check(kind string, at time.Time) error {
	onPipe := m.Pipe != "" && cmp.Or(m.Site, m.Product) == "" && m.Capacity == nil
	onTank := m.Site != "" && m.Product != "" && m.Capacity != nil && m.Pipe == "" && m.MaxRate == 0
	if !onPipe && !onTank {
		return errors.New("give either pipe, with an optional max_rate, or site, product and capacity")
	}
	return m.Period.check(kind, at)
}

// Cancellation withdraws a ship, a maintenance or a nomination.
type Cancellation struct {
	ID string `json:"id"`
}

func (*Cancellation) check(string, time.Time) error { return nil }
