package state

import (
	"encoding/json"
	"errors"
	"fmt"
)

// format is the version of the stored state.
const format = 1

// MarshalJSON writes the whole state with its format version.
func (s *State) MarshalJSON() ([]byte, error) { return json.Marshal(&s.kept) }

// UnmarshalJSON reads what MarshalJSON wrote. After an error s is unchanged.
func (s *State) UnmarshalJSON(data []byte) error {
	var kept record
	err := json.Unmarshal(data, &kept)
	switch {
	case kept.Format != format && (err == nil || kept.Format != 0):
		return fmt.Errorf("the state is stored in format %d, and this version of linefill reads format %d", kept.Format, format)
	case err != nil:
		return fmt.Errorf("the stored state is damaged: %w", err)
	case kept.Base == nil || kept.Readings == nil || kept.Surveys == nil || kept.Meters == nil || kept.Expected == nil:
		return errors.New("the stored state is damaged: a part is missing")
	}
	s.kept = kept
	s.rebuild()
	return nil
}
