package textfile

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":                   "Kö\n€",
		"UTF-8 with a mark":       "\xef\xbb\xbfKö\n€",
		"CRLF":                    "Kö\r\n€",
		"CR":                      "Kö\r€",
		"Control-Z":               "Kö\n€\x1a",
		"Windows-1252":            "K\xf6\r\n\x80",
		"UTF-16LE":                "\xff\xfeK\x00\xf6\x00\r\x00\n\x00\xac\x20",
		"UTF-16BE":                "\xfe\xff\x00K\x00\xf6\x00\n\x20\xac",
		"UTF-16LE without a mark": "K\x00\xf6\x00\n\x00\xac\x20",
		"UTF-16BE without a mark": "\x00K\x00\xf6\x00\n\x20\xac",
		"UTF-32LE":                "\xff\xfe\x00\x00K\x00\x00\x00\xf6\x00\x00\x00\n\x00\x00\x00\xac\x20\x00\x00",
	} {
		if file, err := Decode("f", []byte(data)); err != nil || file.Text != "Kö\n€" {
			t.Errorf("%s: got %q, %v", name, file.Text, err)
		}
	}
}

func TestAGuessedCodePageIsShown(t *testing.T) {
	const guess = `[f:2: the file is not UTF-8, so it is read as Windows-1252: if %q is not what it says, save it as UTF-8]`
	for data, want := range map[string]string{
		"a\r\n[K\xf6ln, Z\xfcrich]":                       fmt.Sprintf(guess, "Köln"),
		"a\nname: \xca\xe0\xe7\xe0\xed\xfc":               fmt.Sprintf(guess, "Êàçàíü"), // Казань in Windows-1251
		"a\nKöln":                                         "[]",
		"<?xml version='1.0' encoding='koi8-r'?>\xeb\xc1": "[]",
	} {
		if file, err := Decode("f", []byte(data)); err != nil || fmt.Sprint(file.Warnings) != want {
			t.Errorf("%q: got %v, %v", data, file.Warnings, err)
		}
	}
}

func TestXMLMayDeclareItsCodePage(t *testing.T) {
	for declared, want := range map[string]string{"ISO-8859-2": "Łó", "windows-1250": "Łó", "iso-8859-1": "£ó", "UTF-8": "£ó"} {
		first := `<?xml version="1.0" encoding="` + declared + `"?>`
		if file, err := Decode("f", []byte(first+"\xa3\xf3")); err != nil || file.Text != first+want {
			t.Errorf("%s: got %q, %v", declared, file.Text, err)
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{"a\nb\x1b[2J", "f:2: the file is not text: it has the control character U+001B"},
		{"Köln\nK\xf6ln", "f:2: a character is damaged, or the file mixes two encodings"},
		{"\xff\xfeK\x00o", "f: the file is not text, or is damaged"},
		{"<?xml version='1.0' encoding='Shift_JIS'?>\x93\x8c", `f:1: the encoding "Shift_JIS" cannot be read`},
		{strings.Repeat("a", MaxSize+1), "f: the file is larger than the limit of 32 MiB"},
	} {
		if _, err := Decode("f", []byte(c.data)); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestAFileThatCannotBeReadIsNamedOnce(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent")} {
		if _, err := Read(path); err == nil || strings.Count(err.Error(), path) != 1 {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestAProblemCannotSteerATerminal(t *testing.T) {
	err := Position{"a\x1bb", 3}.Errorf("bad %s", "\r\u202e")
	if want := "a\ufffdb:3: bad \ufffd\ufffd"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\n", "\xff\xfea\x00", "K\xf6ln", "\x00\x00\xfe\xff"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := Decode("f", data); err == nil && (!utf8.ValidString(file.Text) || strings.ContainsAny(file.Text, "\r\x00")) {
			t.Errorf("got %q", file.Text)
		}
	})
}
