package highs

import (
	"context"
	"fmt"
	"strings"

	"github.com/tetratelabs/wazero/api"
)

// export is a function of the module, under its minified name in build/highs.js.
type export struct{ name, minified string }

var (
	constructors      = export{"constructors", "v"}
	malloc            = export{"malloc", "uc"}
	create            = export{"Highs_create", "F"}
	passMip           = export{"Highs_passMip", "V"}
	setSparseSolution = export{"Highs_setSparseSolution", "Wa"}
	setOption         = export{"Highs_setStringOptionValue", "la"}
	runSolver         = export{"Highs_run", "N"}
	getModelStatus    = export{"Highs_getModelStatus", "Ga"}
	getIntInfo        = export{"Highs_getIntInfoValue", "Aa"}
	getDoubleInfo     = export{"Highs_getDoubleInfoValue", "Ba"}
	getSolution       = export{"Highs_getSolution", "Ea"}
)

// statusError is kHighsStatusError.
const statusError = -1

// instance calls the C API of one instantiation. After the first failure
// every call does nothing and returns zero; err holds the cause.
type instance struct {
	module api.Module
	err    error
}

func (in *instance) call(ctx context.Context, f export, args ...uint64) uint64 {
	if in.err != nil {
		return 0
	}
	results, err := in.module.ExportedFunction(f.minified).Call(ctx, args...)
	if err != nil {
		in.err = trap{f.name, err}
	}
	if len(results) == 0 {
		return 0
	}
	return results[0]
}

// must calls a function that returns a status.
func (in *instance) must(ctx context.Context, f export, args ...uint64) {
	if api.DecodeI32(in.call(ctx, f, args...)) == statusError {
		in.err = fmt.Errorf("%s failed", f.name)
	}
}

// put copies data onto the instance's heap, where it stays until the end.
func (in *instance) put(ctx context.Context, data []byte) uint64 {
	address := in.call(ctx, malloc, uint64(len(data))+1)
	if in.err == nil && (address == 0 || !in.module.Memory().Write(api.DecodeU32(address), data)) {
		in.err = errOutOfMemory
	}
	return address
}

func (in *instance) text(ctx context.Context, s string) uint64 {
	return in.put(ctx, []byte(s+"\x00"))
}

func (in *instance) floats(address uint64, count int) []float64 {
	values := make([]float64, count)
	at := api.DecodeU32(address)
	for i := range values {
		values[i], _ = in.module.Memory().ReadFloat64Le(at)
		at += 8
	}
	return values
}

// trap is a failure inside the module, told without its stack of unnamed functions.
type trap struct {
	function string
	cause    error
}

func (t trap) Error() string {
	first, _, _ := strings.Cut(t.cause.Error(), "\n")
	return t.function + ": " + strings.TrimSuffix(first, " (recovered by wazero)")
}

func (t trap) Unwrap() error { return t.cause }
