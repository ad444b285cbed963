package daemon

import (
	"io"

	"github.com/linefill/linefill/daemon/internal/web"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// WriteReport writes the console's views of a schedule as one HTML file that
// needs neither a daemon nor a network. A schedule's faults are shown in it.
func WriteReport(w io.Writer, scenario *network.Scenario, s *schedule.Schedule) error {
	return web.WriteReport(w, scenario, s)
}
