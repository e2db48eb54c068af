package lab

import (
	_ "embed"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

//go:embed demo.yaml
var demo string

// Demo returns the built-in lab file.
func Demo() textfile.File { return textfile.File{Name: "demo.yaml", Text: demo} }
