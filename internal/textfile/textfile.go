// Package textfile is the one place that turns a user's file into text. Bytes
// go in, as editors on any system save them, and UTF-8 with plain line feeds
// comes out. It also owns the form of a message about a line of such a file.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the size of the largest file that is read, in bytes.
const MaxSize = 32 << 20

// File is decoded text, and the name to give it in messages.
type File struct {
	Name, Text string
	// Warnings tell of an encoding that had to be guessed.
	Warnings []*Problem
}

// Read reads and decodes a file. Its error is a *Problem.
func Read(path string) (File, error) {
	data, err := readAtMost(path, MaxSize+1)
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return File{}, Position{File: path}.Errorf("%v", err)
	}
	return Decode(path, data)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit))
	return data, errors.Join(err, f.Close())
}

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	utf8Mark = []byte("\ufeff")
)

// Decode turns the contents of a file into text. Its error is a *Problem.
func Decode(name string, data []byte) (File, error) {
	whole := Position{File: name}
	if len(data) > MaxSize {
		return File{}, whole.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	from := detect(data)
	if from == charmap.Windows1252 {
		var err error
		if from, err = codePage(data); err != nil {
			return File{}, Position{name, 1}.Errorf("%v", err)
		}
	}
	if from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
			return File{}, whole.Errorf("the file is not text, or is damaged: save it as UTF-8")
		}
		data = decoded
	}
	// DOS tools end a file with Control-Z.
	text := lineEnds.Replace(strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a"))
	if line, cause := firstFault(text); cause != "" {
		return File{}, Position{name, line}.Errorf("%s", cause)
	}
	file := File{Name: name, Text: text}
	if from == charmap.Windows1252 {
		file.Warnings = []*Problem{showGuess(file)}
	}
	return file, nil
}

// detect returns the encoding of the data, or nil for UTF-8.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM)
	// Each of our formats begins in ASCII, which betrays UTF-16 without a mark.
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || bytes.HasPrefix(data, utf8Mark) || hasMultibyteRune(data):
		return nil
	}
	return charmap.Windows1252
}

// hasMultibyteRune tells damaged or mixed UTF-8, which must not be read as a
// code page, from a code page, where such a sequence hardly ever occurs.
func hasMultibyteRune(data []byte) bool {
	return bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
}

func firstFault(text string) (line int, cause string) {
	line = 1
	for _, r := range text {
		switch {
		case r == '\n':
			line++
		case r == utf8.RuneError:
			return line, "a character is damaged, or the file mixes two encodings: save it as UTF-8"
		case r < ' ' && r != '\t', r >= 0x7f && r < 0xa0:
			return line, fmt.Sprintf("the file is not text: it has the control character %U", r)
		}
	}
	return 0, ""
}
