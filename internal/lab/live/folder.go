package live

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// manifest lists, a line each, what a lab has made in its directory. The next
// lab there removes that, and touches nothing else.
const manifest = "gmplslab.files"

type file struct {
	name   string
	data   []byte
	secret bool
}

// create never overwrites.
func (f file) create(dir string) error {
	mode := os.FileMode(0o644)
	if f.secret {
		mode = 0o600
	}
	out, err := os.OpenFile(filepath.Join(dir, f.name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = out.Write(f.data)
	return errors.Join(err, out.Close())
}

func checkFree(path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists, and is left as it is: remove it, or choose another --dir", path)
	}
	return nil
}

// stems returns what the files of each node are named after. They are safe in
// any folder and shell, and differ in more than case.
func stems(sites []*network.Site) []string {
	const longest = 48
	stems, taken := make([]string, len(sites)), topology.Names{}
	for i, site := range sites {
		stem := []rune(site.Name)
		stem = stem[:min(len(stem), longest)]
		for j, r := range stem {
			if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r != '-' || j == 0) {
				stem[j] = '_'
			}
		}
		stems[i] = string(stem)
		if lower := strings.ToLower(stems[i]); taken.Unique(lower) != lower {
			stems[i] += "." + site.ID.String()
		}
	}
	return stems
}

// folder is the directory of a running lab.
type folder struct{ dir string }

func claimFolder(dir string) (*folder, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if conn, err := dialLab(dir); err == nil {
		return nil, errors.Join(fmt.Errorf("a lab is already running in %s", dir), conn.Close())
	}
	f := &folder{dir}
	if err := f.clear(); err != nil {
		return nil, fmt.Errorf("clearing the last lab out of %s: %w", dir, err)
	}
	return f, file{name: manifest}.create(dir)
}

func (f *folder) clear() error {
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return err
	}
	listed, err := root.ReadFile(manifest)
	if errors.Is(err, fs.ErrNotExist) {
		return root.Close()
	}
	for _, name := range slices.Backward(strings.Fields(string(listed))) {
		if failed := root.Remove(name); !errors.Is(failed, fs.ErrNotExist) {
			err = errors.Join(err, failed)
		}
	}
	if err == nil {
		err = root.Remove(manifest)
	}
	return errors.Join(err, root.Close())
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// claim records names that are about to be made.
func (f *folder) claim(names ...string) error {
	for _, name := range names {
		if err := checkFree(f.path(name)); err != nil {
			return err
		}
	}
	list, err := os.OpenFile(f.path(manifest), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(list, strings.Join(names, "\n"))
	return errors.Join(err, list.Close())
}

func (f *folder) write(files []file) error {
	for _, file := range files {
		if err := f.claim(file.name); err != nil {
			return err
		}
		if err := file.create(f.dir); err != nil {
			return err
		}
	}
	return nil
}
