package kpi

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func newSpool(t *testing.T, dir string, limit int64) *spool {
	t.Helper()
	s, _, err := openSpool(dir, limit)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func drain(t *testing.T, s *spool) []string {
	t.Helper()
	var points []string
	for {
		seg, text, err := s.oldest()
		if err != nil {
			t.Fatal(err)
		}
		if seg == nil {
			return points
		}
		points = append(points, strings.Fields(string(text))...)
		s.remove(seg)
	}
}

func TestAFullSpoolKeepsTheNewestAndTheProjection(t *testing.T) {
	dir := t.TempDir()
	s := newSpool(t, dir, 400)
	for _, text := range []string{"stale\n", "current\n"} {
		if _, err := s.replace("coast", []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	dropped := 0
	for i := range 100 {
		count, err := s.add(fmt.Appendf(nil, "point-%03d\n", i))
		if size, _ := s.backlog(); err != nil || size > 400 {
			t.Fatalf("%d bytes, %v", size, err)
		}
		dropped += count
	}
	// Segments close at 50 bytes, so seven of five points fit beside the projection.
	points := drain(t, newSpool(t, dir, 400))
	if dropped != 65 || len(points) != 36 || points[0] != "current" || points[1] != "point-065" || points[35] != "point-099" {
		t.Errorf("dropped %d and kept %v", dropped, points)
	}
	if left, _ := os.ReadDir(dir); len(left) != 0 {
		t.Errorf("files stay after sending: %v", left)
	}
}

func TestAnUnknownFormatIsSetAside(t *testing.T) {
	dir := t.TempDir()
	const later = "# linefill kpi spool, format 2\nsomething\n"
	if err := os.WriteFile(filepath.Join(dir, "0000000000000000.lp"), []byte(later), 0o600); err != nil {
		t.Fatal(err)
	}
	s, foreign, err := openSpool(dir, 400)
	if err != nil || len(foreign) != 1 || len(drain(t, s)) != 0 {
		t.Fatalf("set aside %v, %v", foreign, err)
	}
	if kept, _ := os.ReadFile(foreign[0]); string(kept) != later {
		t.Errorf("the file now holds %q", kept)
	}
}

func TestASpoolThatFailsRecovers(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "spool")
	s := newSpool(t, dir, 400)
	if err := os.Remove(dir); err != nil {
		t.Fatal(err)
	}
	if _, err := s.add([]byte("lost\n")); err == nil {
		t.Fatal("no error without a folder")
	}
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	if _, err := s.add([]byte("kept\n")); err != nil {
		t.Fatal(err)
	}
	if points := drain(t, s); len(points) != 1 || points[0] != "kept" {
		t.Errorf("got %v", points)
	}
}
