package main

import (
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/workbook"
)

// loadScenario reads a scenario in any of its formats.
func loadScenario(path string) (*network.Scenario, error) { return workbook.Open(path) }
