package topology

import (
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// element is a part of an XML or GML file. An XML attribute is a child like any
// other. A nil element is empty.
type element struct {
	name     string // in lower case
	text     string
	at       textfile.Position
	children []*element
}

func (e *element) all(name string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// first returns a child with the earliest of the names that any child has.
func (e *element) first(names ...string) *element {
	for _, name := range names {
		if found := e.all(name); len(found) > 0 {
			return found[0]
		}
	}
	return nil
}

var onOneLine = strings.NewReplacer("\n", " ", "\t", " ")

// value returns the first text that is not empty among the children so named.
func (e *element) value(names ...string) string {
	for _, name := range names {
		if child := e.first(name); child != nil && strings.TrimSpace(child.text) != "" {
			return onOneLine.Replace(strings.TrimSpace(child.text))
		}
	}
	return ""
}

// ends returns the IDs that a link or a demand joins.
func (e *element) ends() ([2]string, error) {
	ids := [2]string{e.value("source"), e.value("target")}
	if ids[0] == "" || ids[1] == "" {
		return ids, e.at.Errorf("this %s needs a source and a target", e.name)
	}
	return ids, nil
}

// tree builds elements within the limits, without recursion.
type tree struct {
	// open has the file itself, and then each element that is not yet closed.
	open  []*element
	count int
}

func newTree() *tree { return &tree{open: []*element{{}}} }

func (t *tree) depth() int          { return len(t.open) - 1 }
func (t *tree) innermost() *element { return t.open[t.depth()] }
func (t *tree) close()              { t.open = t.open[:t.depth()] }

func (t *tree) add(at textfile.Position, name, text string) error {
	if t.count++; t.count > maxItems {
		return tooMany(at)
	}
	parent := t.innermost()
	parent.children = append(parent.children, &element{name: strings.ToLower(name), text: text, at: at})
	return nil
}

func (t *tree) begin(at textfile.Position, name string) error {
	if t.depth() == maxDepth {
		return at.Errorf("the nesting is deeper than the limit of %d levels", maxDepth)
	}
	if err := t.add(at, name, ""); err != nil {
		return err
	}
	siblings := t.innermost().children
	t.open = append(t.open, siblings[len(siblings)-1])
	return nil
}

// finish returns the element that stands for the whole file.
func (t *tree) finish() (*element, error) {
	if last := t.innermost(); t.depth() > 0 {
		return nil, last.at.Errorf("%s is never closed: is the file cut short?", textfile.Quote(last.name))
	}
	return t.open[0], nil
}

func tooMany(at textfile.Position) error {
	return at.Errorf("the file has more items than the limit of %d", maxItems)
}
