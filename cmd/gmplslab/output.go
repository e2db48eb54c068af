package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// output is a file that a flag names, and that is written once the work is done.
type output struct {
	path string // empty if the flag is not given
	flag string
	kind string
	// start is how a file of this kind begins.
	start string
}

// check finds a bad path before the work and not after it.
func (o output) check() error {
	if o.path == "" {
		return nil
	}
	err := checkReplaceable(o.path, o.kind, func(head []byte) bool { return bytes.HasPrefix(head, []byte(o.start)) })
	return o.blame(err)
}

func (o output) write(render func(io.Writer) error) error {
	if o.path == "" {
		return nil
	}
	file, err := os.Create(o.path)
	if err == nil {
		err = errors.Join(render(file), file.Close())
	}
	return o.blame(err)
}

func (o output) blame(err error) error {
	if err != nil {
		return fmt.Errorf("--%s: %w", o.flag, err)
	}
	return nil
}

// checkReplaceable lets a file be overwritten only by one of its own kind, since
// a slip in the arguments could name the lab file itself.
func checkReplaceable(path, kind string, recognises func(head []byte) bool) error {
	const headSize = 256
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		_, err = os.Stat(filepath.Dir(path))
		return err
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder", path)
	case !info.Mode().IsRegular() || info.Size() == 0:
		return nil
	}
	old, err := os.Open(path)
	if err != nil {
		return err
	}
	head, err := io.ReadAll(io.LimitReader(old, headSize))
	if err = errors.Join(err, old.Close()); err == nil && !recognises(head) {
		err = fmt.Errorf("%s exists and is not %s, so it is left as it is", path, kind)
	}
	return err
}

// checkApart refuses two flags that name one file.
func checkApart(flags, path, other string) error {
	if path != "" && other != "" && filepath.Clean(path) == filepath.Clean(other) {
		return fmt.Errorf("%s both name %s: give each a file of its own", flags, path)
	}
	return nil
}
