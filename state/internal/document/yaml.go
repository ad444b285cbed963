package document

import (
	"errors"
	"fmt"
	"io"
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/linefill/linefill/events/text"
)

// maxYAMLMarks bounds the tree that the YAML library builds before any limit
// of ours can act. Each value but the first needs one of the marks counted.
const maxYAMLMarks = 1_000_000

var errExpansion = fmt.Errorf("with its aliases expanded, the file exceeds the limit of %d values or %d MiB",
	MaxValues, text.MaxFileSize>>20)

func parseYAML(name, source string) (*Node, error) {
	if countMarks(source) > maxYAMLMarks {
		return nil, fmt.Errorf("%s: the file holds more than the limit of %d YAML entries", name, maxYAMLMarks)
	}
	root := &Node{At: Place{Source: name}}
	converter := yamlConverter{name: name}
	for decoder := yaml.NewDecoder(strings.NewReader(source)); ; {
		var file yaml.Node
		err := decoder.Decode(&file)
		switch {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, yamlError(name, source, err)
		case len(file.Content) == 0 || file.Content[0].ShortTag() == "!!null":
			continue
		case root.Kind != Null:
			return nil, fmt.Errorf("%s:%d: a second YAML document begins; a file holds one", name, file.Line)
		}
		if root, err = converter.convert(file.Content[0], 0); err != nil {
			return nil, err
		}
	}
}

func countMarks(source string) int {
	marks := 0
	for i := range len(source) {
		switch source[i] {
		case ',', '[', '{', '?':
			marks++
		case '-', ':': // inside a date, a time or a name they begin nothing
			if i+1 == len(source) || source[i+1] <= ' ' || source[i+1] > '~' {
				marks++
			}
		}
	}
	return marks
}

// yamlError gives the library's message the form of our own.
func yamlError(name, source string, err error) error {
	at, message := Place{Source: name}, strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(message, "line %d:", &at.Line); err == nil {
		_, message, _ = strings.Cut(message, ": ")
	}
	if strings.HasPrefix(message, "did not find expected") && len(source) < 1<<20 {
		at.Line = firstBadLine(source, err, at.Line)
	}
	if strings.Contains(source, "\n\t") {
		message += "; indent with spaces, not tabs"
	}
	return fmt.Errorf("%s: not valid YAML: %.200s", at, message)
}

// firstBadLine finds the line at which the file begins to give err. The library
// names the line where the enclosing block begins, which is often the first.
func firstBadLine(source string, err error, named int) int {
	lines := strings.SplitAfter(source, "\n")
	found := sort.Search(len(lines), func(last int) bool {
		partial := yaml.Unmarshal([]byte(strings.Join(lines[:last+1], "")), new(yaml.Node))
		return partial != nil && partial.Error() == err.Error()
	})
	if found == len(lines) {
		return named
	}
	return found + 1
}

// yamlConverter expands aliases and merge keys, within the limits.
type yamlConverter struct {
	name          string
	values, bytes int
}

func (c *yamlConverter) convert(from *yaml.Node, depth int) (*Node, error) {
	node := &Node{At: Place{Source: c.name, Line: from.Line}}
	c.values++
	c.bytes += len(from.Value)
	if c.values > MaxValues || c.bytes > text.MaxFileSize {
		return nil, fmt.Errorf("%s: %w", node.At, errExpansion)
	}
	if depth > maxDepth {
		return nil, fmt.Errorf("%s: %w", node.At, errTooDeep)
	}
	switch from.Kind {
	case yaml.AliasNode:
		return c.convert(from.Alias, depth+1)
	case yaml.MappingNode:
		node.Kind = Map
		return node, c.entries(node, from.Content, depth)
	case yaml.SequenceNode:
		node.Kind = List
		for _, item := range from.Content {
			child, err := c.convert(item, depth+1)
			if err != nil {
				return nil, err
			}
			node.Children = append(node.Children, child)
		}
	default:
		if from.ShortTag() != "!!null" {
			node.Kind, node.Text = Scalar, from.Value
		}
	}
	return node, nil
}

func (c *yamlConverter) entries(parent *Node, content []*yaml.Node, depth int) error {
	var merged []*Node
	for i := 0; i+1 < len(content); i += 2 {
		key := content[i]
		c.bytes += len(key.Value)
		child, err := c.convert(content[i+1], depth+1)
		switch {
		case err != nil:
			return err
		case key.Kind != yaml.ScalarNode:
			return fmt.Errorf("%s:%d: a key must be plain text", c.name, key.Line)
		case key.ShortTag() != "!!merge":
			child.Key, child.At.Line = key.Value, key.Line
			parent.Children = append(parent.Children, child)
		case child.Kind == List:
			merged = append(merged, child.Children...)
		default:
			merged = append(merged, child)
		}
	}
	return merge(parent, merged)
}

// merge adds the keys of each source that parent does not have yet.
func merge(parent *Node, sources []*Node) error {
	if len(sources) == 0 {
		return nil
	}
	has := map[string]bool{}
	for _, child := range parent.Children {
		has[child.Key] = true
	}
	for _, source := range sources {
		if source.Kind != Map {
			return fmt.Errorf("%s: << merges keys and values, not %s", source.At, source.describe())
		}
		for _, child := range source.Children {
			if !has[child.Key] {
				has[child.Key] = true
				parent.Children = append(parent.Children, child)
			}
		}
	}
	return nil
}
