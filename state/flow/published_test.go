package flow_test

import (
	"encoding/json"
	"io/fs"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/linefill/linefill/examples"
	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

func bundled[T any](tb testing.TB, name string) *T {
	tb.Helper()
	data, err := examples.Files.ReadFile(name)
	if err != nil {
		tb.Fatal(err)
	}
	value := new(T)
	if err := json.Unmarshal(data, value); err != nil {
		tb.Fatal(err)
	}
	return value
}

func TestPublishedSchedulesCostWhatWasPrinted(t *testing.T) {
	files, err := fs.Glob(examples.Files, "cases/published/*.json")
	if err != nil || len(files) == 0 {
		t.Fatalf("no published schedules: %v", err)
	}
	for _, file := range files {
		t.Run(path.Base(file), func(t *testing.T) {
			parts := strings.Split(path.Base(file), ".")
			printed, err := strconv.ParseFloat(strings.TrimSuffix(parts[1], "-b"), 64)
			if err != nil {
				t.Fatal(err)
			}
			report := flow.Simulate(bundled[network.Scenario](t, "cases/"+parts[0]+".json"), bundled[schedule.Schedule](t, file))
			if report.Cost != printed || len(report.Faults) > 0 {
				t.Errorf("cost %v, want %v; faults %v", report.Cost, printed, report.Faults)
			}
		})
	}
}
