// Package casetest gives the solver's tests their scenarios.
package casetest

import (
	"testing"

	"github.com/linefill/linefill/reschedule/internal/cases"
	"github.com/linefill/linefill/state/network"
)

// Scenario reads a bundled case.
func Scenario(tb testing.TB, name string) *network.Scenario {
	tb.Helper()
	sc, err := cases.Scenario(name)
	if err != nil {
		tb.Fatal(err)
	}
	return sc
}

// Parse reads a scenario that starts at midnight on 1 March 2027, UTC, from the rest of its YAML.
func Parse(tb testing.TB, yaml string) *network.Scenario {
	tb.Helper()
	sc, err := network.Parse("test.yaml", []byte("format: 1\nname: test\nstart: 2027-03-01T00:00:00Z\n"+yaml))
	if err != nil {
		tb.Fatal(err)
	}
	return sc
}
