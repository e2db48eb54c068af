package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// patch is a planted fault: a sentence, the line "Network: NAME" and a unified diff.
type patch struct {
	name, network string
	hunks         []hunk
}

// hunk replaces whole lines. They are found by their text, wherever they have moved to.
type hunk struct{ file, old, new string }

func readPatches(folder string) ([]patch, error) {
	paths, err := filepath.Glob(filepath.Join(folder, "*.patch"))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("there are no patches in %s: run this from the module's root", folder)
	}
	patches := make([]patch, len(paths))
	for i, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if patches[i], err = parsePatch(strings.TrimSuffix(filepath.Base(path), ".patch"), string(text)); err != nil {
			return nil, err
		}
	}
	return patches, nil
}

func parsePatch(name, text string) (patch, error) {
	p, file := patch{name: name}, ""
	for line := range strings.Lines(text) {
		switch last := len(p.hunks) - 1; {
		case strings.HasPrefix(line, "Network: "):
			p.network = strings.TrimSpace(strings.TrimPrefix(line, "Network: "))
		case strings.HasPrefix(line, "+++ b/"):
			file = strings.TrimSpace(strings.TrimPrefix(line, "+++ b/"))
		case strings.HasPrefix(line, "@@"):
			p.hunks = append(p.hunks, hunk{file: file})
		case last < 0 || strings.HasPrefix(line, "--- a/"):
		case line[0] == '-':
			p.hunks[last].old += line[1:]
		case line[0] == '+':
			p.hunks[last].new += line[1:]
		case line[0] == ' ':
			p.hunks[last].old += line[1:]
			p.hunks[last].new += line[1:]
		}
	}
	if p.network == "" || len(p.hunks) == 0 {
		return p, fmt.Errorf("patch %s needs a line such as \"Network: wdm\", and a diff", name)
	}
	return p, nil
}

// apply returns the patched text of each file, by its path. It changes no file.
func (p patch) apply(root string) (map[string]string, error) {
	patched := map[string]string{}
	for _, h := range p.hunks {
		path := filepath.Join(root, h.file)
		if patched[path] == "" {
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, fmt.Errorf("patch %s: %w", p.name, err)
			}
			patched[path] = string(text)
		}
		if count := strings.Count(patched[path], "\n"+h.old); count != 1 {
			return nil, fmt.Errorf("patch %s needs these lines once in %s, which has them %d times:\n%s", p.name, h.file, count, h.old)
		}
		patched[path] = strings.Replace(patched[path], "\n"+h.old, "\n"+h.new, 1)
	}
	return patched, nil
}
