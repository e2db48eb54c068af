package document

import "strings"

// cursor is a place in YAML text, and knows the extent of what stands there.
type cursor struct {
	text                    string
	offset, line, lineStart int
}

func (c *cursor) rest() string { return c.text[c.offset:] }
func (c *cursor) column() int  { return c.offset - c.lineStart }
func (c *cursor) peek() byte   { return c.byteAt(c.offset) }

// byteAt takes the text to end with a line feed.
func (c *cursor) byteAt(offset int) byte {
	if offset < len(c.text) {
		return c.text[offset]
	}
	return '\n'
}

func isBlank(b byte) bool         { return b == ' ' || b == '\n' || b == '\t' }
func isFlowIndicator(b byte) bool { return strings.IndexByte(",[]{}", b) >= 0 }

func (c *cursor) atIndicator(b byte) bool { return c.peek() == b && isBlank(c.byteAt(c.offset+1)) }

// atMarker reports whether a document begins or ends here.
func (c *cursor) atMarker() bool {
	return c.column() == 0 && (strings.HasPrefix(c.rest(), "---") || strings.HasPrefix(c.rest(), "...")) && isBlank(c.byteAt(c.offset+3))
}

func (c *cursor) atEnd() bool { return c.offset == len(c.text) || c.atMarker() }

func (c *cursor) firstOnLine() bool {
	return strings.TrimRight(c.text[c.lineStart:c.offset], " \t") == ""
}

func (c *cursor) indentedByTab() bool {
	return c.firstOnLine() && strings.Contains(c.text[c.lineStart:c.offset], "\t")
}

// take moves on by so many bytes, and returns them.
func (c *cursor) take(bytes int) string {
	taken := c.rest()[:bytes]
	if last := strings.LastIndexByte(taken, '\n'); last >= 0 {
		c.line, c.lineStart = c.line+strings.Count(taken, "\n"), c.offset+last+1
	}
	c.offset += bytes
	return taken
}

func (c *cursor) takeWhile(wanted func(byte) bool) string {
	end := c.offset
	for end < len(c.text) && wanted(c.text[end]) {
		end++
	}
	return c.take(end - c.offset)
}

func (c *cursor) skipSpaces() { c.takeWhile(func(b byte) bool { return b == ' ' || b == '\t' }) }
func (c *cursor) skipLine()   { c.takeWhile(func(b byte) bool { return b != '\n' }) }

// word takes an anchor, an alias or a tag.
func (c *cursor) word() string {
	return c.takeWhile(func(b byte) bool { return !isBlank(b) && !isFlowIndicator(b) })
}

// skipBlank also skips comments.
func (c *cursor) skipBlank() {
	for c.takeWhile(isBlank); c.peek() == '#'; c.takeWhile(isBlank) {
		c.skipLine()
	}
}

// nextInBlock reports whether another entry follows in a block's column.
func (c *cursor) nextInBlock(column int) bool {
	c.skipBlank()
	return !c.atEnd() && c.column() == column && c.firstOnLine()
}

// atKey reports whether a scalar and a colon follow on this line.
func (c *cursor) atKey() bool {
	ahead := *c
	for ahead.peek() == '&' || ahead.peek() == '!' {
		ahead.word()
		ahead.skipSpaces()
	}
	switch ahead.peek() {
	case '[', '{', '#', '|', '>':
		return false
	case '"', '\'':
		ahead.quotation()
	default:
		ahead.plainLine(false)
	}
	ahead.skipSpaces()
	return ahead.line == c.line && ahead.atIndicator(':')
}

// quotation takes a text with its quotation marks.
func (c *cursor) quotation() (quoted string, closed bool) {
	rest, mark := c.rest(), c.peek()
	for i := 1; i < len(rest); i++ {
		if mark == '"' && rest[i] == '\\' || mark == '\'' && strings.HasPrefix(rest[i:], "''") {
			i++
		} else if rest[i] == mark {
			return c.take(i + 1), true
		}
	}
	return "", false
}

// plainLine takes as much of an unquoted scalar as is on this line.
func (c *cursor) plainLine(inFlow bool) string {
	end := c.offset
	for ; ; end++ {
		b, next := c.byteAt(end), c.byteAt(end+1)
		if b == '\n' || isBlank(b) && next == '#' || b == ':' && isBlank(next) || inFlow && (isFlowIndicator(b) || b == ':' && isFlowIndicator(next)) {
			return c.take(len(strings.TrimRight(c.text[c.offset:end], " \t")))
		}
	}
}

// plain takes an unquoted scalar, and folds its lines.
func (c *cursor) plain(at place) string {
	first := c.plainLine(at.inFlow)
	var folded strings.Builder
	for {
		ahead := *c
		ahead.takeWhile(isBlank)
		breaks := ahead.line - c.line
		if breaks == 0 || ahead.atEnd() || ahead.peek() == '#' || !at.inFlow && ahead.column() <= at.indent {
			return first + folded.String()
		}
		more := ahead.plainLine(at.inFlow)
		if more == "" {
			return first + folded.String()
		}
		if *c = ahead; breaks == 1 {
			folded.WriteByte(' ')
		}
		folded.WriteString(strings.Repeat("\n", breaks-1) + more)
	}
}

// linesBeyond takes the rest of this line, and those that are indented beyond a column.
func (c *cursor) linesBeyond(column int) string {
	start := c.offset
	for {
		c.skipLine()
		ahead := *c
		if ahead.takeWhile(isBlank); ahead.atEnd() || ahead.column() <= column {
			return c.text[start:c.offset] + "\n"
		}
		*c = ahead
	}
}
