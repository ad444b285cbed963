package main

import (
	"context"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
)

func init() { commands = append(commands, newBackupCommand, newRestoreCommand) }

func newBackupCommand() *cobra.Command {
	return backupCommand(daemon.Backup, &cobra.Command{
		Use:   "backup FILE",
		Short: "Save every network's state and revisions to one file",
		Long: `Backup saves the live state, with every event acknowledged so far, and all
revisions that are kept. It reads a running daemon's NATS server, or with --data
alone the folder of a stopped daemon.`,
		Example: `  linefill backup monday.zip --nats-url nats://127.0.0.1:4222
  linefill backup monday.zip --data /var/lib/linefill`,
	})
}

func newRestoreCommand() *cobra.Command {
	return backupCommand(daemon.Restore, &cobra.Command{
		Use:   "restore FILE",
		Short: "Put a backup into a new data folder or on an empty NATS server",
		Long:  "Restore refuses to overwrite a network. Start the daemon only after it is done.",
		Example: `  linefill restore monday.zip --data /var/lib/linefill
  linefill restore monday.zip --nats-url nats://a:4222 --nats-replicas 3`,
	})
}

func backupCommand(run func(context.Context, *config.Settings, string, *slog.Logger) error, cmd *cobra.Command) *cobra.Command {
	cmd.Args = cobra.ExactArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, log, err := loadSettings(cmd)
		if err != nil {
			return err
		}
		return run(cmd.Context(), settings, args[0], log)
	}
	config.AddFlags(cmd.Flags(), append([]string{"data", "nats.replicas"}, connectionSettings...)...)
	return cmd
}
