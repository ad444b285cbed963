package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/linefill/linefill/events/text"
)

// Up to maxProblems are spelt out, and up to maxCounted are counted.
const (
	maxProblems = 100
	maxCounted  = 10_000
)

type problem struct {
	at      Place
	path    Path
	message string
}

func (p problem) String() string {
	parts := []string{p.at.String(), p.path.String(), p.message}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": ")
}

// Problems collects all that is wrong with a document. As an error it prints
// one problem a line.
type Problems struct { //nolint:errname // a collector first, and an error once it holds something
	list     []problem
	unlisted int
}

// Add notes a problem. The place or the path may be empty.
func (p *Problems) Add(at Place, path Path, format string, args ...any) {
	if p.full() {
		p.unlisted++
		return
	}
	p.list = append(p.list, problem{at, slices.Clone(path), fmt.Sprintf(format, args...)})
}

// Unknown notes a word that is none of the known ones, with the nearest of them.
func (p *Problems) Unknown(at Place, path Path, kind, word string, known []string) {
	const fewEnoughToList = 8
	var hint string
	if !p.full() {
		if near := text.Suggest(word, known); near != "" {
			hint = "; did you mean " + text.Quote(near) + "?"
		} else if len(known) > 0 && len(known) <= fewEnoughToList {
			quoted := make([]string, len(known))
			for i := range known {
				quoted[i] = text.Quote(known[i])
			}
			hint = "; the choice is " + strings.Join(quoted, ", ")
		}
	}
	p.Add(at, path, "unknown %s %s%s", kind, text.Quote(word), hint)
}

// Len is the number of problems.
func (p *Problems) Len() int { return len(p.list) + p.unlisted }

// Hopeless reports whether there are so many problems that reading on would only cost memory.
func (p *Problems) Hopeless() bool { return p.Len() > maxCounted }

func (p *Problems) full() bool { return len(p.list) >= maxProblems }

// Include adds the problems of a check made on what root was bound to, each at
// its place in root. It leaves out those that follow from a value that could not be read.
func (p *Problems) Include(root *Node, check error) {
	var found *Problems
	if !errors.As(check, &found) {
		return
	}
	unread := slices.Clone(p.list)
	for _, next := range found.list {
		follows := slices.ContainsFunc(unread, func(first problem) bool {
			return len(first.path) > 0 && first.path.overlaps(next.path)
		})
		if !follows {
			p.Add(root.find(next.path).At, next.path, "%s", next.message)
		}
	}
	p.unlisted += found.unlisted
}

// Err is nil when there is no problem.
func (p *Problems) Err() error {
	if len(p.list) == 0 {
		return nil
	}
	slices.SortStableFunc(p.list, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.at.Source, b.at.Source), cmp.Compare(a.at.Line, b.at.Line))
	})
	return p
}

func (p *Problems) Error() string {
	if len(p.list) == 1 {
		return p.list[0].String()
	}
	lines := []string{fmt.Sprintf("%d problems:", p.Len())}
	if p.Hopeless() {
		lines[0] = "at least " + lines[0]
	}
	for _, one := range p.list {
		lines = append(lines, one.String())
	}
	if p.unlisted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", p.unlisted))
	}
	return strings.Join(lines, "\n")
}
