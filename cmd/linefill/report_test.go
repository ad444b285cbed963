package main

import (
	"os"
	"strings"
	"testing"
)

func TestReportWritesOnePageAndSparesTheOldOneOnError(t *testing.T) {
	page, err := printedBy("report", harbourCase, harbourSchedule)
	if err != nil || !strings.Contains(page, "<title>harbour-line-130h") {
		t.Fatalf("%.300s, %v", page, err)
	}
	path := savedAs(t, "report.html", "old")
	if _, err := printedBy("report", harbourCase, harbourSchedule, "--out", path); err != nil {
		t.Fatal(err)
	}
	if _, err := printedBy("report", harbourCase, "missing.json", "--out", path); err == nil || !strings.Contains(err.Error(), "missing.json") {
		t.Errorf("a missing schedule gives %v", err)
	}
	if saved, err := os.ReadFile(path); err != nil || string(saved) != page {
		t.Errorf("the file holds %.100s, %v", saved, err)
	}
}
