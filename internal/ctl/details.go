package ctl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// leading are the members that are read first. The schema keeps no order, so
// the others follow by name: what has come of a configuration, and then that.
var leading = []string{
	"index", "name", "type", "id", "time", "service", "status", "reason", "from", "to", "node", "route", "port", "channel", "requested-route",
	"protection", "unprotected", "detoured", "command", "spare-routes",
}

func inReadingOrder(members []*model.Schema) []*model.Schema {
	rank := func(s *model.Schema) int {
		if i := slices.Index(leading, s.Name); i >= 0 {
			return i
		} else if s.Configured {
			return len(leading) + 1
		}
		return len(leading)
	}
	return slices.SortedStableFunc(slices.Values(members), func(a, b *model.Schema) int { return cmp.Compare(rank(a), rank(b)) })
}

// part is a leaf or a list, with its path from the group that is shown.
type part struct {
	path string
	model.Data
}

// parts returns every leaf and list of a group, present or not.
func parts(group model.Data, prefix string) (leaves, lists []part) {
	for _, member := range inReadingOrder(group.Schema.Members) {
		switch p := (part{prefix + member.Name, group.At(member.Name)}); {
		case member.IsLeaf():
			leaves = append(leaves, p)
		case member.Entry != nil:
			lists = append(lists, p)
		default:
			innerLeaves, innerLists := parts(p.Data, p.path+"/")
			leaves, lists = append(leaves, innerLeaves...), append(lists, innerLists...)
		}
	}
	return leaves, lists
}

// details shows all of a group: a line for each leaf, and then each list.
func details(group model.Data) []string {
	leaves, lists := parts(group, "")
	var pairs [][]string
	for _, p := range leaves {
		if value := p.String(); value != "" {
			pairs = append(pairs, []string{p.path, value})
		}
	}
	lines := aligned(pairs...)
	for _, list := range lists {
		if body := listDetails(list.Entries()); body != nil {
			lines = append(lines, "", list.path+":")
			for _, line := range body {
				lines = append(lines, when(line != "", "  ")+line)
			}
		}
	}
	return lines
}

// listDetails makes a table of the leaves that any entry has or, if they are
// too many for that, shows the entries one after another.
func listDetails(entries []model.Data) (lines []string) {
	const mostColumns = 10
	if len(entries) == 0 {
		return nil
	}
	columns, lists := parts(entries[0], "")
	columns = slices.DeleteFunc(columns, func(p part) bool {
		return !slices.ContainsFunc(entries, func(entry model.Data) bool { return entry.At(p.path).Exists() })
	})
	if len(columns) > mostColumns || len(columns) == 0 || len(lists) > 0 {
		for _, entry := range entries {
			lines = append(append(lines, details(entry)...), "")
		}
		return lines[:len(lines)-1]
	}
	table := make([][]string, 1+len(entries))
	for _, column := range columns {
		table[0] = append(table[0], strings.ToUpper(column.path))
		for i, entry := range entries {
			table[1+i] = append(table[1+i], entry.At(column.path).String())
		}
	}
	return aligned(table...)
}

// leafRecords has a row for each leaf at any depth.
func leafRecords(group model.Data, prefix string) (records []record) {
	leaves, lists := parts(group, prefix)
	for _, p := range leaves {
		if value := p.String(); value != "" {
			records = append(records, record{p.path, []string{p.path, value}})
		}
	}
	for _, list := range lists {
		for _, entry := range list.Entries() {
			records = append(records, leafRecords(entry, list.path+"/"+entry.Key+"/")...)
		}
	}
	return records
}
