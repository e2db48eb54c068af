package chaos

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// Network is what the runs are made on.
type Network struct {
	lab *labfile.Lab
	// text describes it in a lab file that may stand in any folder, and whose
	// top-level keys have the margin before them.
	text, margin  string
	signals       []family
	restingTimers int
}

// crowded gives the links of a topology file so few channels that a run fills them.
const crowded = "defaults: {link: {channels: 4}}\n"

// NewNetwork takes the network of a lab or topology file, without its steps.
func NewNetwork(file textfile.File) (*Network, error) {
	parsed, err := labfile.Parse(file, labfile.Options{})
	if err != nil {
		return nil, err
	}
	if len(parsed.Links) == 0 {
		return nil, fmt.Errorf("%s: the network has no links to order services over", file.Name)
	}
	n := &Network{lab: parsed, signals: carried(parsed), restingTimers: lab.RestingTimers(parsed)}
	if topology.Recognises(file) {
		n.text, err = importLine(file.Name)
		n.text += crowded
	} else {
		err = n.copyKeys(file)
	}
	if err == nil {
		_, err = n.parse(nil)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: the network cannot be copied without the steps: %w", file.Name, err)
	}
	return n, nil
}

// copyKeys works on the syntax, so that names stay as they were typed.
func (n *Network) copyKeys(file textfile.File) error {
	parsed, affordable := document.Syntax(file)
	if !affordable {
		return n.copyValues(file)
	}
	for _, doc := range parsed.Docs {
		root, ok := doc.Body.(*ast.MappingNode)
		if !ok {
			continue
		}
		for _, entry := range root.Values {
			text, key := entry.String()+"\n", entry.Key.GetToken()
			if root.IsFlowStyle {
				text = key.Value + ": " + strings.TrimSpace(entry.Value.String()) + "\n"
			} else {
				n.margin = strings.Repeat(" ", key.Position.Column-1)
			}
			if err := n.addKey(file, key.Value, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// copyValues gives up the layout of a file that is too large for copyKeys.
func (n *Network) copyValues(file textfile.File) error {
	root, err := document.Parse(file)
	if err != nil {
		return err
	}
	for key, value := range root.Members() {
		if err := n.addKey(file, key, key+": "+value.Flow()+"\n"); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) addKey(file textfile.File, key, text string) (err error) {
	switch strings.ToLower(key) {
	case "steps":
	case "import":
		text, err = movedImport(file)
		n.text += n.margin + text
	default:
		n.text += text
	}
	return err
}

func movedImport(file textfile.File) (string, error) {
	root, err := document.Parse(file)
	if err != nil {
		return "", err
	}
	path, err := document.Text(root.Get("import"))
	if err != nil {
		return "", err
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(file.Name), path)
	}
	return importLine(path)
}

func importLine(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	return "import: " + strconv.Quote(absolute) + "\n", err
}
