package ctl

import (
	"context"
	"fmt"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// List prints a list as a table, or all of a subject that is no list.
func (c *Client) List(ctx context.Context, s *Subject) error {
	tree, err := c.get(ctx, s.paths()...)
	if err != nil {
		return err
	}
	data := tree.At(s.schema)
	if !s.IsList() {
		return c.output.result(data, details(data)...)
	}
	table := [][]string{s.headings()}
	for _, entry := range data.Entries() {
		for _, r := range s.rows(tree, entry) {
			table = append(table, r.cells)
		}
	}
	if len(table) == 1 {
		return c.output.result(data, s.empty)
	}
	return c.output.result(data, aligned(table...)...)
}

// Show prints all that is known of one entry of a list.
func (c *Client) Show(ctx context.Context, s *Subject, name string) error {
	entry, err := c.existing(ctx, s, name)
	if err != nil {
		return err
	}
	return c.output.result(entry, details(entry)...)
}

// checkName keeps gNMI's wildcard from standing for every entry.
func checkName(name string) error {
	if name == model.Wildcard {
		return usagef("%s is not a name", name)
	} else if err := textfile.CheckName(name); err != nil {
		return UsageError{err}
	}
	return nil
}

// entry returns an entry, which may not exist.
func (c *Client) entry(ctx context.Context, s *Subject, name string) (model.Data, error) {
	if err := checkName(name); err != nil {
		return model.Data{}, err
	}
	tree, err := c.get(ctx, s.schema.Path(name))
	if err != nil {
		return model.Data{}, err
	}
	return tree.At(s.schema).Entry(name), nil
}

func (c *Client) existing(ctx context.Context, s *Subject, name string) (model.Data, error) {
	entry, err := c.entry(ctx, s, name)
	if err == nil && !entry.Exists() {
		err = fmt.Errorf("there is no %s %s at %s%s", s.noun, textfile.Quote(name), c.address, printable(suggest.Hint(name, c.keys(ctx, s))))
	}
	return entry, err
}

// keys returns those of a list, as a courtesy that is not worth an error.
func (c *Client) keys(ctx context.Context, s *Subject) []string {
	path := s.schema.Path(model.Wildcard)
	path.Elem = append(path.Elem, &gnmi.PathElem{Name: s.schema.KeyName()})
	if tree, err := c.get(ctx, path); err == nil {
		return tree.At(s.schema).Keys()
	}
	return nil
}

func (s *Subject) paths() []*gnmi.Path {
	paths := []*gnmi.Path{s.schema.Path(model.Wildcard)}
	for _, other := range s.beside {
		paths = append(paths, other.Path(model.Wildcard))
	}
	return paths
}

func (s *Subject) headings() (headings []string) {
	for _, c := range s.columns {
		headings = append(headings, c.heading)
	}
	return headings
}

// record is a row of a table, with what tells it from the others of its entry.
type record struct {
	id    string
	cells []string
}

func (s *Subject) rows(tree *model.Tree, entry model.Data) (records []record) {
	inners := []model.Data{{}}
	if s.rowsFrom != "" {
		list := entry.At(s.rowsFrom)
		if inners = list.Entries(); inners == nil {
			inners = []model.Data{list.Entry("")} // The entry still has its row.
		}
	}
	for _, inner := range inners {
		r := record{id: inner.Key}
		for _, c := range s.columns {
			r.cells = append(r.cells, c.cell(row{tree, entry, inner}))
		}
		records = append(records, r)
	}
	return records
}
