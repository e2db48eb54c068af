package store

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

// FuzzOpen damages a sound file. It must be refused and left as it is, or else
// give its contents and take a change.
func FuzzOpen(f *testing.F) {
	f.Add([]byte{})
	f.Add([]byte{2, 0, 10, 0xff})
	f.Add([]byte{3, 0, 16, 1, 4, 0, 8, 2})
	sound, want := soundFile(f)
	f.Fuzz(func(t *testing.T, damage []byte) {
		file, page := bytes.Clone(sound), os.Getpagesize()
		for ; len(damage) >= 4; damage = damage[4:] {
			file[(int(damage[0])*page+(int(damage[1])<<8|int(damage[2]))%page)%len(file)] ^= damage[3]
		}
		options := Options{Path: filepath.Join(t.TempDir(), "store.db"), Owner: 1}
		must(t, os.WriteFile(options.Path, file, 0o600))
		s, got, err := Open(options)
		if err != nil {
			if after, _ := os.ReadFile(options.Path); !bytes.Equal(after, file) {
				t.Error("the file was refused, and changed")
			}
			return
		}
		must(t, s.Commit(Contents{Services: {"new": []byte("entry")}}))
		must(t, s.Close())
		if !reflect.DeepEqual(got, want) {
			t.Fatal("the contents changed unnoticed")
		}
		if got.Put(Services, "new", []byte("entry")); !reflect.DeepEqual(reopen(t, options), got) {
			t.Error("a change spoilt the contents")
		}
	})
}

func soundFile(f *testing.F) ([]byte, Contents) {
	options, contents := filled(f)
	file, err := os.ReadFile(options.Path)
	must(f, err)
	return file, contents
}
