// Package highs runs the HiGHS solver, as compiled to WebAssembly in the npm
// package highs, inside this process and without cgo.
package highs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/tetratelabs/wazero"

	"github.com/linefill/linefill/reschedule/internal/milp"
)

const (
	// heapLimit bounds the memory of one solve.
	heapLimit = 512 << 20
	// grace is how long a cancelled solve may take to hand over its incumbent.
	grace = 200 * time.Millisecond
)

// Solver is a milp.Solver. It is safe for concurrent use: each solve has an
// instance and a heap of its own, so a failed one leaves nothing behind.
type Solver struct {
	heapLimit uint32
	grace     time.Duration

	compiled chan struct{} // closed once the fields below are set
	runtime  wazero.Runtime
	module   wazero.CompiledModule
	err      error
}

var opened = struct {
	sync.Mutex
	byFolder map[string]*Solver
}{byFolder: map[string]*Solver{}}

// Open returns the process's solver for the npm package in folder, or for the
// embedded one if folder is empty. It does not wait for the compilation, which
// takes seconds the first time on a machine.
func Open(folder string) (*Solver, error) {
	opened.Lock()
	defer opened.Unlock()
	if s, known := opened.byFolder[folder]; known {
		return s, nil
	}
	wasm, err := load(folder, embedded)
	if err != nil {
		return nil, err
	}
	s := &Solver{heapLimit: heapLimit, grace: grace, compiled: make(chan struct{})}
	go s.prepare(wasm, cacheFolder())
	opened.byFolder[folder] = s
	return s, nil
}

// Ready reports whether a solve would start at once.
func (s *Solver) Ready() bool {
	select {
	case <-s.compiled:
		return s.err == nil
	default:
		return false
	}
}

// Wait returns when the solver is ready, has failed to compile, or ctx ends.
func (s *Solver) Wait(ctx context.Context) error {
	select {
	case <-s.compiled:
		return s.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Solve implements milp.Solver. It first waits for the compilation, and
// returns within a fifth of a second of the end of ctx.
func (s *Solver) Solve(ctx context.Context, m *milp.Model, opts milp.Options) (*milp.Solution, error) {
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("highs: malformed model: %w", err)
	}
	err := s.Wait(ctx)
	if ctx.Err() != nil {
		return nothing(milp.Stopped), nil //nolint:nilerr // the end of ctx is a limit, not a failure
	}
	if err != nil {
		return nil, err
	}
	problem, err := encode(m, opts) // a copy, for an abandoned solve outlives this call
	if err != nil {
		return nil, err
	}
	return s.supervise(ctx, problem)
}

// supervise runs a solve, and abandons it if it does not heed the end of ctx.
func (s *Solver) supervise(ctx context.Context, p *problem) (*milp.Solution, error) {
	var solution *milp.Solution
	var failure error
	call := &call{started: time.Now(), stop: ctx.Done(), heapLimit: s.heapLimit}
	done := make(chan struct{})
	go func() {
		defer close(done)
		solution, failure = s.run(context.WithValue(context.WithoutCancel(ctx), callKey{}, call), p)
	}()
	select {
	case <-done:
		return solution, failure
	case <-ctx.Done():
	}
	select {
	case <-done:
		return solution, failure
	case <-time.After(s.grace):
		call.abandoned.Store(true)
		return nothing(milp.Stopped), nil
	}
}

func nothing(status milp.Status) *milp.Solution {
	return &milp.Solution{Status: status, Bound: -milp.Inf}
}

func cacheFolder() string {
	home, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, "linefill", "highs-"+Version)
}

// prepare compiles through the cache in folder, or without it where that is
// unwritable or damaged. A damaged one is cleared for the next start.
func (s *Solver) prepare(wasm []byte, folder string) {
	defer close(s.compiled)
	if folder != "" {
		if cache, err := wazero.NewCompilationCacheWithDir(folder); err == nil {
			if s.compile(wasm, wazero.NewRuntimeConfig().WithCompilationCache(cache)) == nil {
				return
			}
			_ = os.RemoveAll(folder) // at worst the next start is slow too
		}
	}
	s.err = s.compile(wasm, wazero.NewRuntimeConfig())
}

// compile does without WithCloseOnContextDone, which slows HiGHS fivefold.
func (s *Solver) compile(wasm []byte, config wazero.RuntimeConfig) (err error) {
	ctx := context.Background()
	s.runtime = wazero.NewRuntimeWithConfig(ctx, config)
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("highs: cannot compile: %w", errors.Join(err, s.runtime.Close(ctx)))
		}
	}()
	if s.module, err = s.runtime.CompileModule(ctx, wasm); err != nil {
		return err
	}
	return provideImports(ctx, s.runtime, s.module)
}
