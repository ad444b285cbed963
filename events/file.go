package events

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/linefill/linefill/events/text"
)

// maxProblems is how many bad events of a file are named.
const maxProblems = 50

// Entry is one event of a file, not yet decoded, and the line on which it starts.
type Entry struct {
	Line int
	JSON []byte
}

// ReadAll decodes a file of events; see Split. The error names each bad one by its line.
func ReadAll(name string, data []byte) ([]Event, error) { return ReadAllIn(name, data, nil) }

// ReadAllIn is ReadAll that reads times without an offset in zone.
func ReadAllIn(name string, data []byte, zone *time.Location) ([]Event, error) {
	entries, err := Split(name, data)
	if err != nil {
		return nil, err
	}
	var all []Event
	var problems []error
	for _, entry := range entries {
		e, err := DecodeIn(entry.JSON, zone)
		switch {
		case err == nil:
			all = append(all, e)
		case len(problems) < maxProblems:
			problems = append(problems, fmt.Errorf("%s:%d: %w", name, entry.Line, err))
		default:
			return nil, errors.Join(append(problems, fmt.Errorf("%s: there are more bad events", name))...)
		}
	}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	return all, nil
}

// maxFileEntries keeps a file of tiny lines from costing many times its size.
const maxFileEntries = 1_000_000

// Split finds the events in a file of any common encoding: one to a line,
// spread over lines, or in a JSON array. Blank lines and comment lines, with #
// or //, are skipped. A line that is not JSON is an entry, which Decode refuses.
func Split(name string, data []byte) ([]Entry, error) {
	source, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var entries []Entry
	line, inArray := 1, false
	for source != "" {
		length := 1
		switch c := source[0]; {
		case strings.IndexByte(" \t\n,", c) >= 0:
		case c == '[' && !inArray, c == ']' && inArray:
			inArray = !inArray
		case c == '#' || strings.HasPrefix(source, "//"):
			length = lineLength(source)
		case len(entries) == maxFileEntries:
			return nil, fmt.Errorf("%s: there are more events than the limit of %d", name, maxFileEntries)
		default:
			length = entryLength(source)
			entries = append(entries, Entry{line, []byte(source[:length])})
		}
		line += strings.Count(source[:length], "\n")
		source = source[length:]
	}
	if inArray {
		return nil, fmt.Errorf("%s:%d: the file ends inside a list of events", name, line)
	}
	return entries, nil
}

// entryLength is that of the JSON object at the start of source, or else of its first line.
func entryLength(source string) int {
	decoder := json.NewDecoder(strings.NewReader(source))
	if source[0] == '{' && decoder.Decode(new(json.RawMessage)) == nil {
		return int(decoder.InputOffset())
	}
	return lineLength(source)
}

func lineLength(source string) int {
	line, _, _ := strings.Cut(source, "\n")
	return len(line)
}
