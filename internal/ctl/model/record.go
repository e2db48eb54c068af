package model

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// position is the leaf that orders a list, if it has one. It defaults to the
// order in which the entries are given.
const position = "position"

// recordKey describes a list of named entries, each written NAME,KEY=VALUE,….
func recordKey(list *yang.Entry, fields []Key, steps, names []string) Key {
	for _, field := range fields {
		if field.Repeated || len(field.steps) != 2 {
			panic("model: the named list " + list.Name + " must have only leaves in config")
		}
	}
	return Key{
		Name: strings.Join(names, "-"), Placeholder: "NAME,KEY=VALUE,...", Repeated: true, steps: steps, list: list, fields: fields,
		Description: oneLine(list.Description) + " Give it once for each. The keys: " + strings.Join(Names(fields), ", ") + ".",
	}
}

// Names returns the names of keys.
func Names(keys []Key) (names []string) {
	for _, key := range keys {
		names = append(names, key.Name)
	}
	return names
}

func (k Key) encodeRecords(words []string) (json.RawMessage, error) {
	var entries []map[string]any
	for i, word := range words {
		parts := strings.Split(word, ",")
		config := map[string]any{k.list.Key: parts[0]}
		if slices.Contains(Names(k.fields), position) {
			config[position] = i + 1
		}
		if parts[0] == "" || strings.Contains(parts[0], "=") {
			return nil, fmt.Errorf("%s must begin with a name", textfile.Quote(word))
		}
		for _, part := range parts[1:] {
			name, value, err := k.encodeField(part)
			if err != nil {
				return nil, err
			}
			config[name] = value
		}
		entries = append(entries, map[string]any{k.list.Key: parts[0], "config": config})
	}
	return json.Marshal(map[string]any{k.list.Name: entries})
}

func (k Key) encodeField(text string) (name string, value json.RawMessage, err error) {
	name, word, _ := strings.Cut(text, "=")
	i := slices.Index(Names(k.fields), name)
	if i < 0 {
		return "", nil, fmt.Errorf("a %s has no key %s%s", k.list.Name, textfile.Quote(name), suggest.Hint(name, Names(k.fields)))
	}
	if value, err = k.fields[i].encodeScalar(word); err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return name, value, err
}
