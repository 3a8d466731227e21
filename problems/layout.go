package problems

import (
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A layout is what a file holds beside its values: comments, spacing and order. Parse builds
// it, and nothing changes it afterwards, so clones share it.
type layout struct {
	source  string
	offsets map[string]int // where each field's path was read
	tables  []*tableLayout
	trailer string
}

type tableLayout struct {
	name     string
	index    int
	identity string
	header   line
	entries  []*line
}

// A line is a table's header or a key with its value.
type line struct {
	key string
	// raw is the text as typed, if it can be written again in that form, and encoded is its value as Text would write it.
	raw, encoded string
	// before and after are the comments and spaces around raw, and inner the comment lines inside it.
	before, after, inner string
}

func (l *layout) lineAt(offset int) int { return 1 + strings.Count(l.source[:offset], "\n") }

// lineOf returns the line of a field, or else of the table that lacks it, or 0.
func (l *layout) lineOf(field string) int {
	for l != nil && field != "" {
		if offset, ok := l.offsets[field]; ok {
			return l.lineAt(offset)
		}
		field = field[:max(strings.LastIndexAny(field, ".["), 0)]
	}
	return 0
}

// table returns the layout of a table, which it adds if that is new.
func (l *layout) table(name string, index int) *tableLayout {
	for _, t := range slices.Backward(l.tables) {
		if t.name == name && t.index == index {
			return t
		}
	}
	l.tables = append(l.tables, &tableLayout{name: name, index: index})
	return l.tables[len(l.tables)-1]
}

func (t *tableLayout) entry(key string) *line {
	t.entries = append(t.entries, &line{key: key})
	return t.entries[len(t.entries)-1]
}

// absorb takes over a line of the file: whole if it is plain, else only its comments.
func (l *line) absorb(from line, plain bool) {
	if plain && from.raw != "" {
		from.key, from.before = l.key, l.before+from.before
		*l = from
		return
	}
	l.raw, l.before = "", l.before+from.comments()
}

// comments returns every comment of the line, each on a line of its own.
func (l *line) comments() string {
	var b strings.Builder
	for text := range strings.Lines(l.before + "\n" + l.inner + l.after) {
		if text = strings.TrimSpace(text); text != "" {
			b.WriteString(text + "\n")
		}
	}
	return b.String()
}

func innerComments(node *unstable.Node) string {
	var b strings.Builder
	if node.Kind == unstable.Comment {
		b.WriteString(string(node.Data) + "\n")
	}
	for it := node.Children(); it.Next(); {
		b.WriteString(innerComments(it.Node()))
	}
	return b.String()
}

// remember notes the values that were read, so that Text can tell which have been edited.
func (l *layout) remember(p *Problem) {
	for _, kept := range l.tables {
		t := p.table(kept.name, kept.index)
		kept.identity = t.identity
		keys := t.keys()
		for k, entry := range kept.entries {
			if t.name != "parameters" {
				k = slices.Index(keys, entry.key)
			}
			entry.encoded = t.fields[k].slot.encode()
		}
	}
}
