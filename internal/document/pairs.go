package document

import (
	"regexp"
	"strings"
)

// pairList gathers the pairs of a YAML mapping.
type pairList struct {
	mapping *Value
	merged  []*Value
}

// splitNumber matches what YAML takes for a value and a key in {km: 1,200}.
var splitNumber = regexp.MustCompile(`^[-+]?\d+,\d`)

func (p *pairList) add(key, part *Value, isMerge bool) error {
	v := p.mapping
	part.keyLine = key.Line
	switch {
	case part.kind == null && len(v.parts) > 0 && splitNumber.MatchString(v.parts[len(v.parts)-1].text+","+key.text):
		last := v.parts[len(v.parts)-1]
		return ambiguousComma(&Value{Position: last.Position, kind: scalar, key: last.key, text: last.text + "," + key.text})
	case !isMerge:
		v.parts = append(v.parts, part)
	case part.kind == list:
		p.merged = append(p.merged, part.parts...)
	default:
		p.merged = append(p.merged, part)
	}
	return nil
}

func (p *pairList) finish() error { return p.mapping.merge(p.merged) }

// merge adds the keys of "<<: *anchor" that the mapping does not give itself.
func (v *Value) merge(sources []*Value) error {
	if len(sources) == 0 {
		return nil
	}
	given := map[string]bool{}
	for _, part := range v.parts {
		given[strings.ToLower(part.key)] = true
	}
	for _, source := range sources {
		if source.kind != mapping {
			return source.Errorf("<< needs a mapping, but this is %s", source.describe())
		}
		for _, part := range source.parts {
			if key := strings.ToLower(part.key); !given[key] {
				given[key] = true
				v.parts = append(v.parts, part)
			}
		}
	}
	return nil
}
