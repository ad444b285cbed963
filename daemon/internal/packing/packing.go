// Package packing writes and reads the gzipped JSON in which states are stored and sent.
package packing

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
)

// maxExpanded is far above the largest state, and keeps a bad message from taking all memory.
const maxExpanded = 512 << 20

// Pack is a value as gzipped JSON.
func Pack(value any) ([]byte, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	return Compress(data), nil
}

// Unpack reads JSON, gzipped or not.
func Unpack(data []byte, into any) error {
	plain, err := Expand(data)
	if err != nil {
		return err
	}
	return json.Unmarshal(plain, into)
}

// Compress gzips, for speed rather than size.
func Compress(data []byte) []byte {
	var packed bytes.Buffer
	// Neither a valid level nor a write to memory can fail.
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// Expand undoes Compress, and returns anything else as it is.
func Expand(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	plain, err := io.ReadAll(io.LimitReader(r, maxExpanded+1))
	if err == nil && len(plain) > maxExpanded {
		return nil, fmt.Errorf("it expands to more than %d MiB", maxExpanded>>20)
	}
	return plain, err
}
