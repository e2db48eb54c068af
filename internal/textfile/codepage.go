package textfile

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

var (
	xmlDeclaration = regexp.MustCompile(`(?i)^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)
	foreignWord    = regexp.MustCompile(`\w*[^[:ascii:]](\w|[^[:ascii:]])*`)
	punctuation    = strings.NewReplacer("-", "", "_", "", " ", "")
)

// codePage returns the encoding of data that is not Unicode: the one that it
// declares as XML, or else Windows-1252.
func codePage(data []byte) (encoding.Encoding, error) {
	declared := xmlDeclaration.FindSubmatch(data)
	if declared == nil {
		return charmap.Windows1252, nil
	}
	name := strings.ToLower(punctuation.Replace(string(declared[1])))
	switch name {
	// An editor that saves as Windows-1252 leaves the declaration as it was.
	case "utf8", "utf16", "ascii", "usascii", "iso88591", "latin1", "cp1252":
		return charmap.Windows1252, nil
	}
	for _, page := range charmap.All {
		if strings.EqualFold(name, punctuation.Replace(fmt.Sprint(page))) {
			return page, nil
		}
	}
	return nil, fmt.Errorf("the encoding %s cannot be read: save the file as UTF-8", Quote(string(declared[1])))
}

// showGuess lets the user judge a word that was read as Windows-1252, since any
// other code page reads as that without an error.
func showGuess(file File) *Problem {
	word := foreignWord.FindString(file.Text)
	before, _, _ := strings.Cut(file.Text, word)
	return &Problem{
		Position{file.Name, 1 + strings.Count(before, "\n")},
		fmt.Sprintf("the file is not UTF-8, so it is read as Windows-1252: if %s is not what it says, save it as UTF-8", Quote(word)),
	}
}
