package outlook

import (
	"github.com/linefill/linefill/state/datafile"
)

// Parse reads YAML or JSON, and reports all its problems at once.
func Parse(name string, data []byte) (*File, error) {
	var file File
	source, err := datafile.Decode(name, data, &file)
	if err != nil {
		return nil, err
	}
	check(&file, source)
	if err := source.Err(); err != nil {
		return nil, err
	}
	return &file, nil
}
