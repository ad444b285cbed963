// Package highstest gives tests the real solver.
package highstest

import (
	"testing"

	"github.com/linefill/linefill/reschedule/internal/highs"
)

// Solver returns the embedded solver, compiled. It fails the test if there is none.
func Solver(tb testing.TB) *highs.Solver {
	tb.Helper()
	solver, err := highs.Open("")
	if err == nil {
		err = solver.Wait(tb.Context())
	}
	if err != nil {
		tb.Fatalf("%v (run `make highs`)", err)
	}
	return solver
}
