package kpi

import (
	"errors"
	"fmt"
	"strings"
)

// maxErrorRunes keeps a proxy's error page out of the log and of /readyz.
const maxErrorRunes = 300

// Stats counts points since the writer was opened.
type Stats struct {
	// Refused points were turned down by the server for good. Dropped ones never
	// reached it, because the spool was full or its disk failed.
	Written, Refused, Dropped int64
	SpoolBytes                int64
}

// Stats is the count so far.
func (w *Writer) Stats() Stats {
	if w == nil {
		return Stats{}
	}
	size, _ := w.spool.backlog()
	return Stats{Written: w.written.Load(), Refused: w.refused.Load(), Dropped: w.dropped.Load(), SpoolBytes: size}
}

// Health is nil unless the latest write to the server or to the spool failed.
func (w *Writer) Health() error {
	if w == nil {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return errors.Join(w.serverErr, w.spoolErr)
}

// noteServer logs an outage once as it begins and once as it ends.
func (w *Writer) noteServer(err error) {
	if err != nil {
		err = fmt.Errorf("writing to InfluxDB: %w", w.redact(err))
	}
	w.mu.Lock()
	before := w.serverErr
	w.serverErr = err
	w.mu.Unlock()
	switch {
	case err != nil && before == nil:
		w.log.Warn("InfluxDB takes no points; they wait in the spool", "error", err)
	case err == nil && before != nil:
		w.log.Info("InfluxDB takes points again")
	}
}

// noteSpool accounts for one write to the spool.
func (w *Writer) noteSpool(points *lines, displaced int, err error) {
	if displaced > 0 {
		w.drop(displaced, "the oldest make way", errors.New("the spool is full"))
	}
	if err != nil {
		err = fmt.Errorf("writing the KPI spool: %w", err)
		w.drop(countLines(points.Bytes()), "they cannot be stored", err)
	}
	w.mu.Lock()
	w.spoolErr = err
	w.mu.Unlock()
	nudge(w.spooled)
}

func (w *Writer) drop(points int, why string, err error) {
	w.dropped.Add(int64(points))
	w.log.Warn("KPI points are lost: "+why, "points", points, "error", err)
}

// redact shortens a server's answer, and takes the token out should it be echoed.
func (w *Writer) redact(err error) error {
	text := strings.TrimSpace(err.Error())
	if w.token != "" {
		text = strings.ReplaceAll(text, w.token, "[token]")
	}
	return fmt.Errorf("%.*s", maxErrorRunes, text)
}
