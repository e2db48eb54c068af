package model

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Key is one thing that can be configured in a list's entry. It is a leaf, a
// leaf-list, a list of numbered entries that each hold one of those, or a list
// of named entries.
type Key struct {
	// Name is the path with hyphens, such as hold-off or avoid-nodes.
	Name        string
	Description string
	// Placeholder stands for a value in a line of help.
	Placeholder string
	Default     string
	Choices     []string
	// A switch is a boolean, and needs no value. A key that is repeated takes
	// each of its words as a further item.
	Mandatory, Switch, Repeated bool

	steps      []string
	leaf, list *yang.Entry
	// fields are the keys of a list of named entries.
	fields []Key
}

// Keys returns the keys of a list's entries, less the one that names them. It
// panics on a shape that no Key has, rather than leave it out of reach.
func (s *Schema) Keys() []Key {
	all := keysUnder(s.source, nil, nil)
	slices.SortFunc(all, func(a, b Key) int { return strings.Compare(a.Name, b.Name) })
	return slices.DeleteFunc(all, func(k Key) bool { return k.Name == s.source.Key })
}

func keysUnder(parent *yang.Entry, steps, names []string) (all []Key) {
	for _, child := range children(parent) {
		childSteps, childNames := append(slices.Clip(steps), child.Name), append(slices.Clip(names), child.Name)
		switch list := wrapped(child); {
		case child.ReadOnly() || child.Name == parent.Key:
		case child.Name == "config":
			all = append(all, keysUnder(child, childSteps, names)...)
		case child.Type != nil:
			all = append(all, leafKey(child, childSteps, childNames))
		case list != nil:
			all = append(all, listKey(list, childSteps, childNames))
		case child.IsList():
			panic("model: the list " + child.Name + " needs a container of its own")
		default:
			all = append(all, keysUnder(child, childSteps, childNames)...)
		}
	}
	return all
}

func leafKey(leaf *yang.Entry, steps, names []string) Key {
	t := typeOf(leaf)
	k := Key{
		Name: strings.Join(names, "-"), Description: oneLine(leaf.Description), Default: strings.Join(leaf.Default, ","),
		Mandatory: leaf.Mandatory == yang.TSTrue, Switch: t.Kind == yang.Ybool, Repeated: leaf.IsLeafList(),
		Placeholder: strings.ToUpper(cmp.Or(t.Units, t.Name)), steps: steps, leaf: leaf,
	}
	if t.Kind == yang.Yenum {
		k.Choices, k.Placeholder = t.Enum.Names(), "WORD"
	} else if isNumber(t) && t.Units == "" {
		k.Placeholder = "N"
	}
	if k.Repeated {
		k.Placeholder += ",..."
	}
	return k
}

func listKey(list *yang.Entry, steps, names []string) Key {
	inner := slices.DeleteFunc(keysUnder(list, nil, nil), func(k Key) bool { return k.Name == list.Key })
	if !isInteger(typeOf(list.Dir[list.Key])) {
		return recordKey(list, inner, steps, names)
	}
	if len(inner) != 1 || !slices.Equal(inner[0].steps, []string{"config", inner[0].Name}) {
		panic("model: the numbered list " + list.Name + " must have one other leaf in config")
	}
	k := leafKey(inner[0].leaf, steps, names)
	k.Description = oneLine(list.Description) + " Give it once for each."
	k.list, k.Repeated, k.Mandatory, k.Switch, k.Default = list, true, false, false, ""
	return k
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// Path returns the key's path in an entry.
func (k Key) Path(entry *gnmi.Path) *gnmi.Path {
	return &gnmi.Path{Elem: slices.Concat(entry.GetElem(), elems(k.steps))}
}

// Encode returns one or more words as the key's value in JSON_IETF. It checks
// only their form, and leaves ranges and patterns to the server.
func (k Key) Encode(words []string) (json.RawMessage, error) {
	if k.list == nil {
		return k.encodeLeaf(words)
	}
	if k.fields != nil {
		return k.encodeRecords(words)
	}
	var entries []map[string]any
	for i, word := range words {
		value, err := k.encodeLeaf([]string{word})
		if err != nil {
			return nil, err
		}
		entries = append(entries, map[string]any{k.list.Key: i + 1, "config": map[string]any{k.list.Key: i + 1, k.leaf.Name: value}})
	}
	return json.Marshal(map[string]any{k.list.Name: entries})
}

func (k Key) encodeLeaf(words []string) (json.RawMessage, error) {
	if !k.leaf.IsLeafList() {
		if len(words) != 1 {
			return nil, fmt.Errorf("it takes one value, not %d", len(words))
		}
		return k.encodeScalar(words[0])
	}
	var items []json.RawMessage
	for word := range strings.SplitSeq(strings.Join(words, ","), ",") {
		item, err := k.encodeScalar(word)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return json.Marshal(items)
}

var decimal = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)

func (k Key) encodeScalar(word string) (json.RawMessage, error) {
	t := typeOf(k.leaf)
	number, notWhole := strconv.ParseInt(word, 10, 64)
	truth, notTruth := strconv.ParseBool(word)
	switch quoted := textfile.Quote(word); {
	case !utf8.ValidString(word):
		return nil, fmt.Errorf("%s is not UTF-8", quoted)
	case t.Kind == yang.Yenum && !slices.Contains(k.Choices, word):
		return nil, fmt.Errorf("%s is not a choice%s", quoted, suggest.Hint(word, k.Choices))
	case t.Kind == yang.Ydecimal64 && !decimal.MatchString(word):
		return nil, fmt.Errorf("%s is not a number", quoted)
	case isInteger(t) && notWhole != nil:
		return nil, fmt.Errorf("%s is not a whole number", quoted)
	case t.Kind == yang.Ybool && notTruth != nil:
		return nil, fmt.Errorf("%s is not true or false", quoted)
	case t.Kind == yang.Ybool:
		return json.Marshal(truth)
	case isInteger(t) && t.Kind != yang.Yint64 && t.Kind != yang.Yuint64: // RFC 7951 §6.1
		return json.Marshal(number)
	}
	return json.Marshal(word)
}
