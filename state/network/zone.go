package network

import (
	"sync"
	"time"
	_ "time/tzdata" // a bare container or Windows host has no zone database
)

var zones sync.Map // name to *time.Location; loading one reads a file

// Zone is the network's time zone; UTC when none is named or it is unknown.
func (s *Scenario) Zone() *time.Location {
	if zone := findZone(s.Timezone); zone != nil {
		return zone
	}
	return time.UTC
}

// findZone is nil for an unknown name, and for Local, which would make a
// scenario mean something else on another machine.
func findZone(name string) *time.Location {
	cached, _ := zones.Load(name)
	if zone, known := cached.(*time.Location); known {
		return zone
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil
	}
	zones.Store(name, zone)
	return zone
}
