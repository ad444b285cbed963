package daemon

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon/internal/archive"
	"github.com/linefill/linefill/daemon/internal/bus"
)

// Backup writes every network on a server to one file, which appears whole or
// not at all. With a data folder and no NATS URL in the settings it reads the
// folder of a stopped daemon; otherwise it connects, and the daemon runs on.
func Backup(ctx context.Context, s *config.Settings, path string, log *slog.Logger) error {
	if _, err := os.Stat(filepath.Join(s.Data, serverFolder)); inFolder(s) && err != nil {
		return fmt.Errorf("%s is not the data folder of a daemon with an embedded server", s.Data)
	}
	return withRecords(s, log, func(conn *bus.Conn) error {
		file, err := os.CreateTemp(filepath.Dir(path), ".backup-*")
		if err != nil {
			return err
		}
		defer os.Remove(file.Name())
		if err := errors.Join(backUp(ctx, conn, zip.NewWriter(file), log), file.Sync(), file.Close()); err != nil {
			return err
		}
		return os.Rename(file.Name(), path)
	})
}

func backUp(ctx context.Context, conn *bus.Conn, into *zip.Writer, log *slog.Logger) error {
	networks, err := conn.Networks(ctx)
	if err != nil {
		return err
	}
	if len(networks) == 0 {
		return errors.New("there is no network to back up")
	}
	for _, network := range networks {
		saved, err := archive.Backup(ctx, conn, network, into, log)
		if err != nil {
			return fmt.Errorf("%s: %w", network, err)
		}
		log.Info("backed up", "network", network, "revisions", saved.Revisions, "events", saved.Events)
	}
	return into.Close()
}

// Restore puts a backup into a data folder or on a server, as Backup chooses
// between them. It overwrites no network.
func Restore(ctx context.Context, s *config.Settings, path string, log *slog.Logger) error {
	backup, err := zip.OpenReader(path)
	if err != nil {
		return fmt.Errorf("reading the backup %s: %w", path, err)
	}
	defer backup.Close()
	return withRecords(s, log, func(conn *bus.Conn) error {
		restored, err := archive.Restore(ctx, conn, backup, s.History.Events)
		for _, r := range restored {
			log.Info("restored", "network", r.Network, "revisions", r.Revisions, "events", r.Events)
		}
		if err != nil {
			return fmt.Errorf("restoring %s: %w", path, err)
		}
		return nil
	})
}

func inFolder(s *config.Settings) bool { return s.Data != "" && s.NATS.URL == "" }

func withRecords(s *config.Settings, log *slog.Logger, use func(*bus.Conn) error) error {
	if !inFolder(s) {
		conn, err := bus.Dial(s.NATS, log)
		if err != nil {
			return err
		}
		defer conn.Close()
		return use(conn)
	}
	folder, err := openStore(s.Data, config.NATS{}, log)
	if errors.Is(err, errFolderInUse) {
		return fmt.Errorf("%w; reach a running daemon with --nats-url", err)
	}
	if err != nil {
		return err
	}
	return errors.Join(use(folder.conn), folder.close())
}
