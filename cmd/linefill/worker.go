package main

import (
	"github.com/spf13/cobra"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
)

func init() { commands = append(commands, newWorkerCommand) }

func newWorkerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Search on this machine for daemons elsewhere",
		Long: `Worker takes shares of long searches from a queue in NATS, and returns candidate
schedules, which the daemon checks like its own. It keeps nothing on disk. Start
the daemon with --workers N to have it offer N shares of each search.`,
		Example: "  linefill worker --nats-url nats://a:4222 --threads 8",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			settings, log, err := loadSettings(cmd)
			if err != nil {
				return err
			}
			return daemon.Work(cmd.Context(), settings, log)
		},
	}
	config.AddFlags(cmd.Flags(), append([]string{"threads", "highs", "nats.replicas", "log"}, connectionSettings...)...)
	return cmd
}
