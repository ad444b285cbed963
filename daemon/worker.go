package daemon

import (
	"context"
	"log/slog"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon/internal/bus"
	"github.com/linefill/linefill/daemon/internal/keeper"
)

// Work lends this machine's cores to the daemons on a NATS server, until ctx ends.
func Work(ctx context.Context, s *config.Settings, log *slog.Logger) error {
	conn, err := bus.Await(s.NATS, log)
	if err != nil {
		return err
	}
	defer conn.Close()
	keeper.Work(ctx, conn, s, log)
	return nil
}
