//go:build linux && chaos

package systemtest

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"
	"time"

	dt "github.com/linefill/linefill/daemon/internal/daemontest"
	"github.com/linefill/linefill/state"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/synthetic"
)

func TestChaosKills(t *testing.T) { killRepeatedly(t, 200) }

func TestChaosFailover(t *testing.T) { failOver(t, 3) }

func folderMebibytes(folder string) float64 {
	var size int64
	_ = filepath.WalkDir(folder, func(_ string, entry fs.DirEntry, err error) error { // files come and go meanwhile
		if err == nil {
			if info, err := entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return nil
	})
	return float64(size) / (1 << 20)
}

// Each day brings a pump failure and the nightly job. The history that is kept fills up by day 60.
func TestChaosYear(t *testing.T) {
	sc := sample(t, "light-9")
	d := newDaemon(t, sc, slices.Concat(brisk, []string{
		"--time=2s", "--answer-time=50ms", "--burst=0", "--nightly-cron=0 2 * * *", "--nightly-time=20ms", "--history-revisions=60", "--history-events=60",
	})...).start()
	c := d.client()
	var memory, disk [4]float64
	for day := 1; day <= 365; day++ {
		at := sc.Start.AddDate(0, 0, day).Add(3 * time.Hour)
		revision, _ := c.answer(dt.Failure(fmt.Sprint("day-", day), sc.Pipes[day%len(sc.Pipes)].ID, at, 6))
		if !slices.Contains(revision.Causes, state.Nightly) {
			t.Fatalf("day %d has causes %v", day, revision.Causes)
		}
		quarter := min(3, day/91)
		memory[quarter], disk[quarter] = max(memory[quarter], float64(d.mebibytes("VmRSS"))), max(disk[quarter], folderMebibytes(d.data))
	}
	t.Logf("most in each quarter: memory %.0f MiB, disk %.0f MiB; the last revision has %d runs", memory, disk, len(d.schedule().Runs))
	if memory[3] > 1.5*memory[1] || disk[3] > 1.5*disk[1] {
		t.Error("memory or disk keeps growing")
	}
}

func TestChaosTenfold(t *testing.T) {
	large, _, err := synthetic.Generate(synthetic.Options{Seed: 1, Pipes: 3000, Ships: 2850})
	dt.Check(t, err)
	for _, sc := range []*network.Scenario{sample(t, "grid-30"), sample(t, "grid-300"), large} {
		began := time.Now()
		d := newDaemon(t, sc, "--time=10s", "--repair-time=0").start()
		ready, plan := time.Since(began), d.schedule()
		_, answer := d.client().answer(dt.Failure("f", plan.Runs[len(plan.Runs)/2].Pipes[0], sc.Start.Add(time.Hour), 400))
		memory := d.mebibytes("VmHWM")
		d.kill()
		began = time.Now()
		d.start()
		t.Logf("| %d | %d | %.1f s | %.2f s | %.2f s | %d MiB |", len(sc.Pipes), len(plan.Runs), ready.Seconds(), answer.Seconds(), time.Since(began).Seconds(), memory)
		d.stop()
	}
}
