package problems

import (
	"embed"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
)

// DefaultExample names the example that qocdesk opens with.
const DefaultExample = "paper-spin-to-x"

// Example describes a built-in problem.
type Example struct {
	Name, Title string
	// Group is a heading for menus, Summary one sentence on what the example shows, and Source where it comes from.
	Group, Summary, Source string
}

//go:embed examples/*.toml
var exampleFiles embed.FS

// catalogue panics on a fault in the embedded files, which the tests rule out.
var catalogue = sync.OnceValue(func() []Example {
	var index struct{ Example []Example }
	data, err := exampleFiles.ReadFile("examples/index.toml")
	if err = errors.Join(err, toml.Unmarshal(data, &index)); err != nil {
		panic(err)
	}
	for k, example := range index.Example {
		p, err := parseExample(example.Name)
		if err != nil {
			panic(err)
		}
		index.Example[k].Title = p.Title
	}
	return index.Example
})

func parseExample(name string) (*Problem, error) {
	data, err := exampleFiles.ReadFile("examples/" + name + ".toml")
	if err != nil {
		return nil, err
	}
	return Parse(data)
}

// Examples lists the built-in examples, group by group.
func Examples() []Example { return slices.Clone(catalogue()) }

// LoadExample returns a fresh copy of the named example.
func LoadExample(name string) (*Problem, error) {
	var names []string
	for _, example := range catalogue() {
		if strings.EqualFold(example.Name, name) {
			return parseExample(example.Name)
		}
		names = append(names, example.Name)
	}
	return nil, errors.New(unknown("example", name, names))
}
