package main

import (
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
)

func init() { commands = append(commands, newServeCommand) }

func newServeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve --scenario FILE --data DIR",
		Short: "Run the daemon: events in, revised schedules out",
		Long: `Serve keeps the schedule of one or more networks true. It takes events from NATS
and HTTP, and publishes each revision once the simulator has passed it. It runs
its own NATS server in the data folder unless --nats-url names another.

Each flag can also be a key in the --config file, or a variable such as
LINEFILL_NATS_URL. SIGHUP loads the scenario files again; SIGTERM stops.`,
		Example: `  linefill serve --scenario network.yaml --data /var/lib/linefill
  linefill serve --scenario examples/cases/light-9.json --data ./data --clock events
  linefill serve --config linefill.yaml --nats-url nats://a:4222,nats://b:4222 --nats-replicas 3`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			hangups := make(chan os.Signal, 1)
			signal.Notify(hangups, syscall.SIGHUP)
			defer close(hangups)
			defer signal.Stop(hangups)
			settings, log, err := loadSettings(cmd)
			if err != nil {
				return err
			}
			d, err := daemon.Open(settings, log)
			if err != nil {
				return err
			}
			go func() {
				for range hangups {
					d.Reload(cmd.Context(), "SIGHUP")
				}
			}()
			return d.Run(cmd.Context())
		},
	}
	config.AddFlags(cmd.Flags())
	cmd.Flags().SortFlags = false
	return cmd
}

func loadSettings(cmd *cobra.Command) (*config.Settings, *slog.Logger, error) {
	settings, err := config.Load(cmd.Flags())
	if err != nil {
		return nil, nil, err
	}
	return settings, daemon.NewLogger(cmd.ErrOrStderr(), settings.Log), nil
}
