package topology

import (
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// An SNDlib native file is a series of sections, "NAME ( … )", with an entry
// on each line. Capacities, costs and admissible paths mean nothing here.
var sndlibSections = []string{"META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"}

// wordsRead is more than are ever read of an entry.
const wordsRead = 6

// entry is a line of a section. Each bracket is a word.
type entry struct {
	at    textfile.Position
	words []string
}

func readSNDlib(file textfile.File, b *builder) error {
	sections, err := splitSections(file)
	if err != nil {
		return err
	}
	if err := readNodes(sections["NODES"], b); err != nil {
		return err
	}
	if err := readLinks(sections["LINKS"], b); err != nil {
		return err
	}
	for _, e := range sections["DEMANDS"] {
		ends, ok := e.pair()
		if !ok {
			return e.at.Errorf("a demand must begin as NAME ( SOURCE TARGET )")
		}
		if err := b.addDemand(e.at, e.words[0], ends); err != nil {
			return err
		}
	}
	return nil
}

var spacedBrackets = strings.NewReplacer("(", " ( ", ")", " ) ")

func splitSections(file textfile.File) (map[string][]entry, error) {
	sections := map[string][]entry{}
	at := textfile.Position{File: file.Name}
	var name string
	var opened textfile.Position
	depth := 0
	for line := range strings.Lines(file.Text) {
		if at.Line++; len(line) > maxLine {
			return nil, at.Errorf("the line is longer than %d MiB: write each entry on a line of its own", maxLine>>20)
		}
		words := strings.Fields(spacedBrackets.Replace(line))
		if i := slices.IndexFunc(words, func(w string) bool { return w[0] == '#' }); i >= 0 {
			words = words[:i]
		}
		if len(words) == 0 || depth == 0 && words[0][0] == '?' {
			continue
		}
		if depth == 0 {
			name, opened = strings.ToUpper(words[0]), at
			if !slices.Contains(sndlibSections, name) {
				return nil, at.Errorf("unknown section %s%s", textfile.Quote(words[0]), suggest.Hint(name, sndlibSections))
			}
			if len(words) < 2 || words[1] != "(" {
				return nil, at.Errorf("%s must be followed by \"(\"", name)
			}
			words, depth = words[2:], 1
		}
		depth += strings.Count(strings.Join(words, ""), "(") - strings.Count(strings.Join(words, ""), ")")
		switch {
		case depth < 0 || depth == 0 && words[len(words)-1] != ")":
			return nil, at.Errorf("there is a \")\" too many")
		case depth > 1 && name != "ADMISSIBLE_PATHS":
			return nil, at.Errorf("a \")\" is missing, on this line or at the end of the %s section before it", name)
		case depth == 0:
			words = words[:len(words)-1]
		}
		if len(sections[name]) == maxItems {
			return nil, tooMany(at)
		}
		if len(words) > 0 {
			sections[name] = append(sections[name], entry{at, slices.Clone(words[:min(len(words), wordsRead)])})
		}
	}
	if depth > 0 {
		return nil, opened.Errorf("the %s section is never closed: is the file cut short?", name)
	}
	return sections, nil
}

// pair returns the two words in brackets after the entry's name.
func (e entry) pair() ([2]string, bool) {
	if len(e.words) < 5 || e.words[1] != "(" || e.words[4] != ")" {
		return [2]string{}, false
	}
	return [2]string{e.words[2], e.words[3]}, true
}

func readNodes(entries []entry, b *builder) (err error) {
	sites := make([]site, len(entries))
	for i, e := range entries {
		sites[i].id, sites[i].At = e.words[0], e.at
		if len(e.words) == 1 || slices.Equal(e.words[1:], []string{"(", ")"}) {
			continue
		}
		words, ok := e.pair()
		if !ok || len(e.words) > 5 {
			return e.at.Errorf("a node must be written as NAME ( LONGITUDE LATITUDE ), with no space in its name")
		}
		if sites[i].Place, err = b.place(e.at, strings.TrimSuffix(words[0], ","), words[1]); err != nil {
			return err
		}
	}
	return b.setNodes(sites)
}

func readLinks(entries []entry, b *builder) error {
	for _, e := range entries {
		ends, ok := e.pair()
		if !ok {
			return e.at.Errorf("a link must begin as NAME ( SOURCE TARGET )")
		}
		if err := b.addSNDlibLink(e.at, ends); err != nil {
			return err
		}
	}
	return nil
}
