// Package datafile reads and writes YAML and JSON files that go with a
// scenario, such as a tactical plan's, with a scenario's limits and messages.
package datafile

import (
	"regexp"
	"strconv"
	"time"

	"github.com/linefill/linefill/state/internal/document"
)

// File collects the problems of one file, to be reported all at once.
type File struct {
	root    *document.Node
	read    document.Binder
	checked document.Problems
}

// Decode fills the struct that target points to by its json tags. A key is
// required unless its tag has omitempty or omitzero, and an unknown key is a
// problem. Times without an offset are in the zone of a top-level timezone
// key, or else UTC. The error is for a file that cannot be parsed at all; the
// other problems wait in the File.
func Decode(name string, data []byte, target any) (*File, error) {
	root, err := document.Parse(name, data)
	if err != nil {
		return nil, err
	}
	f := &File{root: root, read: document.Binder{Zone: time.UTC}}
	if named := root.Get("timezone"); named != nil {
		if zone, err := time.LoadLocation(named.Text); err == nil {
			f.read.Zone = zone
		}
	}
	f.read.Bind(root, target)
	return f, nil
}

// Errorf notes a problem with the value at a path such as routes[2].arcs[0].
func (f *File) Errorf(path, format string, args ...any) {
	f.checked.Add(document.Place{}, steps(path), format, args...)
}

// Unknown notes that the word at path is none of the known ones of its kind,
// and suggests the nearest.
func (f *File) Unknown(path, kind, word string, known []string) {
	f.checked.Unknown(document.Place{}, steps(path), kind, word, known)
}

// Err lists every problem with its line, or is nil.
func (f *File) Err() error {
	f.read.Include(f.root, f.checked.Err())
	f.checked = document.Problems{}
	return f.read.Err()
}

var pathStep = regexp.MustCompile(`\[(\d+)\]|[^.\[]+`)

func steps(path string) document.Path {
	var found document.Path
	for _, step := range pathStep.FindAllStringSubmatch(path, -1) {
		if position, err := strconv.Atoi(step[1]); err == nil {
			found = append(found, position)
		} else {
			found = append(found, step[0])
		}
	}
	return found
}
