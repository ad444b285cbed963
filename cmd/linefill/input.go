package main

import "github.com/linefill/linefill/state/network"

// loadScenario reads a scenario in any of its formats.
func loadScenario(path string) (*network.Scenario, error) {
	return network.LoadFile(path)
}
