package document

import (
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/linefill/linefill/events/text"
)

// maxEntries bounds one list, whose Go values are far larger than its text.
const maxEntries = 250_000

// Binder fills Go values from a tree by their json tags, and notes each problem.
// A key is required unless its tag lets encoding/json omit it.
type Binder struct { //nolint:errname // an error only through the problems that it holds
	Problems
	// Zone is that of times without an offset. If nil, they are refused.
	Zone *time.Location
	// Optional names further keys that may be missing, wherever they stand.
	Optional []string
	// Tolerant ignores unknown keys.
	Tolerant bool
}

// Bind fills what target points to.
func (b *Binder) Bind(root *Node, target any) {
	b.bind(root, reflect.ValueOf(target).Elem(), make(Path, 0, maxDepth))
}

func (b *Binder) bind(node *Node, into reflect.Value, path Path) {
	switch kind := into.Kind(); {
	case node.Kind == Invalid:
		b.Add(node.At, path, "%s", node.Text)
	case kind == reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		b.bind(node, into.Elem(), path)
	case kind == reflect.Slice || kind == reflect.Array:
		b.list(node, into, path)
	case kind == reflect.Map:
		b.table(node, into, path)
	case kind == reflect.Struct && into.Type() != reflect.TypeFor[time.Time]():
		b.record(node, into, path)
	case b.expect(node, Scalar, path):
		if err := setScalar(into, text.Clean(node.Text), b.Zone); err != nil {
			b.Add(node.At, path, "%v", err)
		}
	}
}

func (b *Binder) expect(node *Node, kind Kind, path Path) bool {
	if node.Kind != kind {
		wanted := [...]string{Scalar: "one value", List: "a list", Map: "keys and values"}[kind]
		b.Add(node.At, path, "expected %s, found %s", wanted, node.describe())
	}
	return node.Kind == kind
}

func (b *Binder) list(node *Node, into reflect.Value, path Path) {
	count := len(node.Children)
	switch {
	case !b.expect(node, List, path), b.Hopeless():
		return
	case count > maxEntries:
		b.Add(node.At, path, "%d entries are more than the limit of %d", count, maxEntries)
		return
	case into.Kind() == reflect.Slice:
		into.Set(reflect.MakeSlice(into.Type(), count, count))
	case count != into.Len():
		b.Add(node.At, path, "expected %d entries, found %d", into.Len(), count)
		return
	}
	for i, child := range node.Children {
		b.bind(child, into.Index(i), append(path, i))
	}
}

func (b *Binder) table(node *Node, into reflect.Value, path Path) {
	if !b.expect(node, Map, path) {
		return
	}
	into.Set(reflect.MakeMap(into.Type()))
	for _, child := range node.Children {
		key := reflect.ValueOf(text.Clean(child.Key)).Convert(into.Type().Key())
		if into.MapIndex(key).IsValid() {
			b.Add(child.At, append(path, child.Key), "is given twice")
		}
		value := reflect.New(into.Type().Elem()).Elem()
		b.bind(child, value, append(path, child.Key))
		into.SetMapIndex(key, value)
	}
}

func (b *Binder) record(node *Node, into reflect.Value, path Path) {
	if !b.expect(node, Map, path) {
		return
	}
	fields := Fields(into.Type())
	given := b.match(node, fields, path)
	for i, field := range fields {
		child, at := given[i], path
		at = append(at, field.Key)
		switch {
		case child != nil && child.Kind != Null:
			b.bind(child, into.FieldByIndex(field.Index), at)
		case field.Omittable || slices.Contains(b.Optional, field.Key):
		case child == nil:
			b.Add(node.At, at, "is missing")
		case field.Type.Kind() != reflect.Slice: // encoding/json writes an empty list as null
			b.Add(child.At, at, "has no value")
		}
	}
}

// match returns the child of node that stands for each field, or nil.
func (b *Binder) match(node *Node, fields []Field, path Path) []*Node {
	given := make([]*Node, len(fields))
	var unknown []*Node
	for _, child := range node.Children {
		i := slices.IndexFunc(fields, func(field Field) bool { return field.Key == child.Key })
		switch {
		case i >= 0 && given[i] != nil:
			b.Add(child.At, append(path, child.Key), "is given twice, first on line %d", given[i].At.Line)
		case i >= 0:
			given[i] = child
		case !b.Tolerant && child.Key != "$schema" && !strings.HasPrefix(child.Key, "x-"):
			unknown = append(unknown, child)
		}
	}
	for _, child := range unknown {
		keys := make([]string, len(fields))
		for i := range fields {
			keys[i] = fields[i].Key
		}
		b.Unknown(child.At, append(path, child.Key), "key", child.Key, keys)
		if b.full() {
			continue
		}
		// Reading on as if it were spelt right keeps one slip to one problem.
		if i := slices.Index(keys, text.Suggest(child.Key, keys)); i >= 0 && given[i] == nil && !fields[i].Omittable {
			given[i] = child
		}
	}
	return given
}
