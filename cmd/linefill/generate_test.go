package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linefill/linefill/events"
)

func TestGeneratedFilesPassCheck(t *testing.T) {
	for name, flags := range map[string][]string{
		"network.yaml":   {"--pipes", "6", "--horizon", "5d", "--step", "2h", "--ships", "2", "--barrels", "--features", "all"},
		"puzzle.yaml":    {"--puzzle", "3"},
		"portfolio.json": {"--network", "../../examples/cases/light-9.json", "--nominations", "20"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			scenario, hidden, stream := filepath.Join(folder, name), filepath.Join(folder, "hidden.json"), filepath.Join(folder, "events.jsonl")
			if _, err := printedBy(append([]string{"generate", "--out", scenario, "--hidden", hidden, "--events", stream}, flags...)...); err != nil {
				t.Fatal(err)
			}
			if out, err := printedBy("check", scenario, hidden); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
			data, err := os.ReadFile(stream)
			if err != nil {
				t.Fatal(err)
			}
			if all, err := events.ReadAll(stream, data); err != nil || len(all) != 12 {
				t.Errorf("%d events: %v", len(all), err)
			}
		})
	}
}

func TestGenerateRefusesFlagsThatItWouldIgnore(t *testing.T) {
	for want, flags := range map[string][]string{
		"puzzle":   {"--puzzle", "3", "--pipes", "9"},
		"--events": {"--network", "../../examples/cases/light-9.json"},
		"above 0":  {"--pipes", "0"},
	} {
		if _, err := printedBy(append([]string{"generate"}, flags...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v", flags, err)
		}
	}
}
