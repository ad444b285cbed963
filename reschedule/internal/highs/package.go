package highs

import (
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Version is the release of the npm package highs that this binding speaks to.
const Version = "1.15.3"

// wasmSHA256 pins the very file, because its import and export names are
// minified afresh in each release. highs.mk reads both pins from here.
const wasmSHA256 = "528be4365bea1d4188988646b244263f50320df55782e14d6af5bce7cd45c840"

// ErrMissing says that the binary was built without HiGHS and no folder was given.
var ErrMissing = errors.New("this binary was built without HiGHS: build it with make, or run `npm install highs@" +
	Version + "` and give the folder node_modules/highs as the highs setting")

//go:embed package
var embedded embed.FS

// Embedded reports whether the binary carries HiGHS.
func Embedded() bool {
	_, err := fs.Stat(embedded, "package/highs.wasm")
	return err == nil
}

// load reads the WebAssembly file from the package's folder, or else from builtIn.
func load(folder string, builtIn fs.FS) ([]byte, error) {
	if folder == "" {
		wasm, err := fs.ReadFile(builtIn, "package/highs.wasm")
		if err != nil {
			return nil, ErrMissing
		}
		return wasm, verify(wasm, "the embedded highs.wasm")
	}
	path := filepath.Join(folder, "build", "highs.wasm")
	wasm, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, fmt.Errorf("%s is not the folder of the npm package highs: %w", folder, err)
	}
	return wasm, verify(wasm, path)
}

func verify(wasm []byte, name string) error {
	if sum := fmt.Sprintf("%x", sha256.Sum256(wasm)); sum != wasmSHA256 {
		return fmt.Errorf("%s is not that of highs@%s: its SHA-256 is %s, not %s", name, Version, sum, wasmSHA256)
	}
	return nil
}
