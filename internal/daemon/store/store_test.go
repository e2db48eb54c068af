package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	bolt "go.etcd.io/bbolt"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// filled makes a store of several pages, and closes it.
func filled(t testing.TB) (Options, Contents) {
	t.Helper()
	options := Options{Path: filepath.Join(t.TempDir(), "new", "store.db"), Owner: 1}
	s, contents, err := Open(options)
	must(t, err)
	for i := range 100 {
		contents.Put(tables[i%2*3], fmt.Sprint("s", i), bytes.Repeat([]byte{byte('a' + i%26)}, 200))
	}
	must(t, s.Commit(contents))
	must(t, s.Close())
	return options, contents
}

func reopen(t *testing.T, options Options) Contents {
	t.Helper()
	s, contents, err := Open(options)
	must(t, err)
	must(t, s.Close())
	return contents
}

func TestChangesOutlastTheProcess(t *testing.T) {
	options, want := filled(t)
	s, _, err := Open(options)
	must(t, err)
	must(t, s.Commit(Contents{Services: {"s0": nil, "s2": []byte("new"), "never": nil}}))
	must(t, s.Close())
	delete(want[Services], "s0")
	want[Services]["s2"] = []byte("new")
	if got := reopen(t, options); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAStoreThatCannotBeTrustedIsRefusedAndLeftAlone(t *testing.T) {
	edit := func(change func(*bolt.Tx) error) func(string, []byte) error {
		return func(path string, _ []byte) error {
			db, err := bolt.Open(path, 0, nil)
			if err != nil {
				return err
			}
			return errors.Join(db.Update(change), db.Close())
		}
	}
	rewrite := func(change func([]byte) []byte) func(string, []byte) error {
		return func(path string, file []byte) error { return os.WriteFile(path, change(file), 0o600) }
	}
	page := os.Getpagesize()
	for name, c := range map[string]struct {
		spoil func(path string, file []byte) error
		want  error
	}{
		"newer":          {edit(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(formatKey, []byte("2")) }), ErrNewer},
		"another node's": {edit(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(ownerKey, []byte("0.0.0.2")) }), ErrForeign},
		"not ours":       {edit(func(tx *bolt.Tx) error { return tx.DeleteBucket(metaBucket) }), ErrDamaged},
		"entry lost":     {edit(func(tx *bolt.Tx) error { return tx.Bucket([]byte(Services)).Delete([]byte("s0")) }), ErrDamaged},
		"empty":          {rewrite(func([]byte) []byte { return nil }), ErrDamaged},
		"text":           {rewrite(func([]byte) []byte { return []byte("name: A\n") }), ErrDamaged},
		"cut short":      {rewrite(func(file []byte) []byte { return file[:4*page] }), ErrDamaged},
		"pages zeroed":   {rewrite(func(file []byte) []byte { clear(file[2*page:]); return file }), ErrDamaged},
		"value changed":  {rewrite(func(file []byte) []byte { return bytes.ReplaceAll(file, []byte("ccc"), []byte("ccd")) }), ErrDamaged},
	} {
		t.Run(name, func(t *testing.T) {
			options, _ := filled(t)
			sound, _ := os.ReadFile(options.Path)
			must(t, c.spoil(options.Path, sound))
			before, _ := os.ReadFile(options.Path)
			if _, _, err := Open(options); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			if after, _ := os.ReadFile(options.Path); !bytes.Equal(before, after) {
				t.Error("the file was changed")
			}
		})
	}
}

func TestRandomDamageIsRefusedOrHarmless(t *testing.T) {
	options, want := filled(t)
	sound, _ := os.ReadFile(options.Path)
	random, page, refused := rand.New(rand.NewPCG(1, 1)), os.Getpagesize(), 0
	for i := range 200 {
		file := bytes.Clone(sound)
		// The head of a page has its structure.
		at := random.IntN(min(20, len(file)/page))*page + random.IntN(8)*8
		for j := range 8 {
			file[at+j] = byte(random.Uint32())
		}
		options.Path = filepath.Join(filepath.Dir(options.Path), fmt.Sprint(i))
		must(t, os.WriteFile(options.Path, file, 0o600))
		s, got, err := Open(options)
		if err != nil {
			refused++
			continue
		}
		must(t, s.Close())
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("damage at %d changed the contents unnoticed", at)
		}
	}
	if refused == 0 {
		t.Error("no damage was done")
	}
}

func TestASecondDaemonIsToldOfTheLock(t *testing.T) {
	options, _ := filled(t)
	s, _, err := Open(options)
	must(t, err)
	if _, _, err := Open(options); !errors.Is(err, ErrLocked) {
		t.Errorf("got %v", err)
	}
	must(t, s.Close())
}

func TestAFullDiskChangesNothingAndWhatWasDeferredWaits(t *testing.T) {
	options, want := filled(t)
	options.MaxSize = 1 << 20
	s, _, err := Open(options)
	must(t, err)
	huge := make([]byte, 2<<20)
	if err := s.Commit(Contents{Services: {"s0": nil, "huge": huge}}); !IsFull(err) {
		t.Fatalf("got %v", err)
	}
	s.Defer(Contents{Records: {"kept": []byte("route"), "huge": huge}})
	ctx, stop := context.WithCancel(t.Context())
	s.Run(ctx, func(outcome error) { err = outcome; stop() })
	if err == nil {
		t.Fatal("the group fitted")
	}
	s.Defer(Contents{Records: {"huge": nil}})
	must(t, s.Close())
	want.Put(Records, "kept", []byte("route"))
	if got := reopen(t, options); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}
