// Package cases reads the bundled sample networks and their published schedules.
package cases

import (
	"github.com/linefill/linefill/examples"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// Scenario reads a case, such as light-9.
func Scenario(name string) (*network.Scenario, error) {
	data, err := examples.Files.ReadFile("cases/" + name + ".json")
	if err != nil {
		return nil, err
	}
	return network.Parse(name+".json", data)
}

// Published reads a published schedule, such as harbour-line-130h.8.
func Published(name string) (*schedule.Schedule, error) {
	data, err := examples.Files.ReadFile("cases/published/" + name + ".json")
	if err != nil {
		return nil, err
	}
	return schedule.Parse(name+".json", data)
}
