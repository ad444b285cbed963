// Package document is the common ground of the file readers: a tree of values
// that remember where they stood, its binding to Go types, and the list of
// problems found on the way.
package document

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linefill/linefill/events/text"
)

// Limits on any document, so that a hostile one is refused before it fills memory.
const (
	MaxValues = 2_000_000
	maxDepth  = 32
)

var (
	errTooMany = fmt.Errorf("the file holds more than the limit of %d values", MaxValues)
	errTooDeep = fmt.Errorf("values are nested deeper than the limit of %d levels", maxDepth)
)

// Kind is the shape of a value.
type Kind uint8

// The kinds. An Invalid value could not be read, and its Text says why.
const (
	Null Kind = iota
	Scalar
	List
	Map
	Invalid
)

// Node is one value. Scalars stay text until the type they are bound to is
// known, so that a site called 007 or NO keeps its name.
type Node struct {
	Kind Kind
	At   Place
	// Key is its key, if it is one of a Map's Children.
	Key      string
	Text     string
	Children []*Node
}

// Get returns the value of a Map's key, or nil.
func (n *Node) Get(key string) *Node {
	for _, child := range n.Children {
		if child.Key == key {
			return child
		}
	}
	return nil
}

// find returns the value at path, or else the nearest one that would hold it.
func (n *Node) find(path Path) *Node {
	for _, step := range path {
		var next *Node
		switch step := step.(type) {
		case string:
			next = n.Get(step)
		case int:
			if step < len(n.Children) {
				next = n.Children[step]
			}
		}
		if next == nil {
			break
		}
		n = next
	}
	return n
}

// Place is a line of a file or, with a Column, a cell of a table. Both count from 1.
type Place struct {
	Source       string
	Line, Column int
}

func (p Place) String() string {
	switch {
	case p.Column > 0:
		var letters string
		for column := p.Column; column > 0; column = (column - 1) / 26 {
			letters = string(rune('A'+(column-1)%26)) + letters
		}
		return fmt.Sprintf("%s, cell %s%d", p.Source, letters, p.Line)
	case p.Line > 0:
		return fmt.Sprintf("%s:%d", p.Source, p.Line)
	}
	return p.Source
}

// Path leads to a value through keys (strings) and list positions (ints).
type Path []any

// To returns the path extended by steps.
func (p Path) To(steps ...any) Path { return slices.Concat(p, steps) }

func (p Path) String() string {
	var written strings.Builder
	for _, step := range p {
		switch step := step.(type) {
		case int:
			written.WriteString("[" + strconv.Itoa(step) + "]")
		case string:
			if quoted := text.Quote(step); quoted != `"`+step+`"` {
				step = quoted
			}
			written.WriteString("." + step)
		}
	}
	return strings.TrimPrefix(written.String(), ".")
}

// overlaps reports whether one path leads through the other.
func (p Path) overlaps(other Path) bool {
	shared := min(len(p), len(other))
	return slices.Equal(p[:shared], other[:shared])
}
