package document

import (
	"github.com/goccy/go-yaml/token"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// The YAML parser takes the square of a mapping's size in time, and copies the
// keys above a value for each value. These limits are checked before it runs.
const (
	maxKeys      = 1000
	maxKeyLength = 256
)

func keyTooLong(at textfile.Position) error {
	return at.Errorf("a key is longer than %d bytes", maxKeyLength)
}

func tooManyKeys(at textfile.Position) error {
	return at.Errorf("a mapping has more than %d keys: if it is meant as a list, begin each item with \"- \"", maxKeys)
}

// suitsLibrary reports whether the keys that the parser would copy, at worst,
// fit in maxCopied bytes.
func suitsLibrary(tokens token.Tokens) bool {
	const maxCopied = 256 << 20
	longest := 0
	for _, t := range tokens {
		if t.NextType() == token.MappingValueType {
			longest = max(longest, min(len(t.Value), maxKeyLength))
		}
	}
	return len(tokens)*maxDepth*longest <= maxCopied
}

// block is a mapping written by indentation.
type block struct{ column, keys int }

func (r *yamlReader) checkShape(tokens token.Tokens) error {
	var blocks []block
	var brackets, dashes, line int
	for _, t := range tokens {
		if t.Position.Line != line {
			line, dashes = t.Position.Line, 0
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType:
			dashes++
			blocks = outdent(blocks, t.Position.Column)
		}
		if t.NextType() == token.MappingValueType {
			if len(t.Value) > maxKeyLength {
				return keyTooLong(r.at(t))
			}
			if brackets == 0 {
				if blocks = countKey(blocks, t.Position.Column); blocks[len(blocks)-1].keys > maxKeys {
					return tooManyKeys(r.at(t))
				}
			}
		}
		if len(blocks)+brackets+dashes > maxDepth {
			return tooDeep(r.at(t))
		}
	}
	return nil
}

// outdent closes the blocks that are indented beyond the column.
func outdent(blocks []block, column int) []block {
	for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
		blocks = blocks[:len(blocks)-1]
	}
	return blocks
}

func countKey(blocks []block, column int) []block {
	if blocks = outdent(blocks, column); len(blocks) == 0 || blocks[len(blocks)-1].column < column {
		blocks = append(blocks, block{column: column})
	}
	blocks[len(blocks)-1].keys++
	return blocks
}
