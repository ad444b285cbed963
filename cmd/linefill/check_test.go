package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	harbourCase     = "../../examples/cases/harbour-line-130h.json"
	harbourSchedule = "../../examples/cases/published/harbour-line-130h.8.json"
)

// printedBy runs a command and returns its standard output.
func printedBy(args ...string) (string, error) {
	var out, notices strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(&notices)
	root.SetArgs(args)
	err := root.Execute()
	return out.String(), err
}

func savedAs(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCheckPricesAScheduleInEveryScenarioFormat(t *testing.T) {
	for _, name := range []string{"s.xlsx", "tables", "s.yaml"} {
		path := filepath.Join(t.TempDir(), name)
		if _, err := printedBy("export", harbourCase, "--out", path); err != nil {
			t.Fatal(err)
		}
		if out, err := printedBy("validate", path); err != nil || !strings.Contains(out, "demand 19,800 m3") {
			t.Errorf("%s: %s, %v", name, out, err)
		}
		out, err := printedBy("check", path, harbourSchedule, "--json")
		var result struct {
			Cost   float64
			Totals map[string]float64
			Faults json.RawMessage
		}
		if err := errors.Join(err, json.Unmarshal([]byte(out), &result)); err != nil {
			t.Fatal(err)
		}
		if result.Cost != 8 || result.Totals["interface"] != 8 || string(result.Faults) != "[]" {
			t.Errorf("%s: %s", name, out)
		}
	}
}

func TestCheckTakesInEventsUpToAsOf(t *testing.T) {
	published, err := os.ReadFile(harbourSchedule)
	if err != nil {
		t.Fatal(err)
	}
	failure := savedAs(t, "e.jsonl",
		`{"id": "e", "type": "pump.failed", "time": "2027-03-01T02:00:00-03:00", "data": {"pipe": "line", "until": "2027-03-01T04:00:00-03:00"}}`)
	for _, c := range []struct {
		command, asOf, flag, want string
		err                       error
	}{
		{"check", "01:00", "--ahead=false", "No faults.", nil},
		{"check", "03:00", "--ahead", "pipe.outage", errFault},
		{"check", "05:00", "--ahead=false", "pipe.outage", errFault},
		{"check", "05:00", "--ahead", "No faults.", nil},
		{"sheet", "03:00", "--site=harbour", "", errFault},
		{"sheet", "05:00", "--site=harbour", "cut interface", nil},
		{"book", "05:00", "--format=csv", "first arrival,last arrival", nil},
	} {
		revision := savedAs(t, "rev.json", strings.Replace(string(published), "{", `{"as_of": "2027-03-01T`+c.asOf+`:00-03:00",`, 1))
		out, err := printedBy(c.command, harbourCase, revision, "--events", failure, c.flag)
		if !errors.Is(err, c.err) || !strings.Contains(out, c.want) || c.want == "" && out != "" {
			t.Errorf("%+v: %v\n%s", c, err, out)
		}
	}
}

func TestUnusableInputIsNoFault(t *testing.T) {
	for _, args := range [][]string{
		{"check", harbourCase, harbourCase},
		{"check", harbourSchedule, harbourSchedule},
		{"check", harbourCase, "missing.json"},
		{"validate", harbourCase, harbourSchedule},
	} {
		if _, err := printedBy(args...); err == nil || errors.Is(err, errFault) {
			t.Errorf("%q: %v", args, err)
		}
	}
}

func TestAnImportedForecastChangesThePrice(t *testing.T) {
	forecast := savedAs(t, "f.csv", "site;product;volume;date\nharbour;p1;10000;2027-03-02\n")
	made, err := printedBy("import", "demand", forecast, "--scenario", harbourCase, "--at", "2027-03-01")
	if err != nil {
		t.Fatal(err)
	}
	out, err := printedBy("check", harbourCase, harbourSchedule, "--events", savedAs(t, "e.jsonl", made))
	if err != nil || !strings.Contains(out, "m3 short") || !strings.Contains(out, "29,800 m3 of demand") {
		t.Errorf("%v\n%s", err, out)
	}
}
