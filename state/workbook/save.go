package workbook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/linefill/linefill/state/datafile"
	"github.com/linefill/linefill/state/internal/table"
	"github.com/linefill/linefill/state/network"
)

// Save writes a scenario in the format that the path's ending names: .xlsx,
// .yaml or .json, or a folder of CSV tables for none. Unless replace is set, it
// writes nothing if a file is in the way, and the error is os.ErrExist.
func Save(path string, sc *network.Scenario, replace bool) error {
	files, err := render(path, sc)
	if err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if _, err := os.Lstat(name); err == nil && !replace {
			return fmt.Errorf("%s: %w", name, os.ErrExist)
		}
	}
	if err := os.MkdirAll(filepath.Dir(names[0]), 0o755); err != nil {
		return err
	}
	for _, name := range names {
		if err := os.WriteFile(name, files[name], 0o644); err != nil {
			return err
		}
	}
	return nil
}

// render returns the content of each file to write.
func render(path string, sc *network.Scenario) (map[string][]byte, error) {
	switch {
	case hasExtension(path, []string{".yaml", ".yml"}):
		data, err := datafile.YAML(sc)
		return map[string][]byte{path: data}, err
	case hasExtension(path, []string{".json"}):
		data, err := json.MarshalIndent(sc, "", " ")
		return map[string][]byte{path: append(data, '\n')}, err
	}
	tables, err := tablesOf(sc)
	if err != nil {
		return nil, err
	}
	if hasExtension(path, []string{".xlsx"}) {
		var out bytes.Buffer
		err := table.WriteXLSX(&out, tables)
		return map[string][]byte{path: out.Bytes()}, err
	}
	if hasExtension(path, slices.Concat(workbookExtensions, tableExtensions)) {
		return nil, fmt.Errorf("%s: name an .xlsx, .yaml or .json file, or a folder for CSV tables", path)
	}
	files := map[string][]byte{}
	for _, t := range tables {
		var out bytes.Buffer
		if err := t.WriteCSV(&out); err != nil {
			return nil, err
		}
		files[filepath.Join(path, t.Name+".csv")] = out.Bytes()
	}
	return files, nil
}
