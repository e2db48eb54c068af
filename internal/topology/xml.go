package topology

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// readXML reads either XML format, as the outermost element says.
func readXML(file textfile.File, b *builder) error {
	whole, err := parseXML(file)
	if err != nil || len(whole.children) == 0 {
		return err
	}
	switch root := whole.children[0]; {
	case len(whole.children) > 1:
		return whole.children[1].at.Errorf("there is more after the end of %s", textfile.Quote(root.name))
	case root.name == "graphml":
		return readGraphML(root, b)
	case root.name == "network":
		return readSNDlibXML(root, b)
	default:
		return root.at.Errorf("this XML begins with %s, where GraphML has \"graphml\" and SNDlib has \"network\"", textfile.Quote(root.name))
	}
}

func parseXML(file textfile.File) (*element, error) {
	// The decoder gathers all of a tag's attributes before they can be counted.
	if strings.Count(file.Text, "=") > 2*maxItems {
		return nil, tooMany(textfile.Position{File: file.Name})
	}
	decoder := xml.NewDecoder(strings.NewReader(file.Text))
	decoder.Entity = xml.HTMLEntity
	// The text is decoded already, whatever its first line declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	p := xmlParser{tree: newTree()}
	for {
		line, _ := decoder.InputPos()
		at := textfile.Position{File: file.Name, Line: line}
		// Raw tokens leave it to us to match tags, which we do in any letter case.
		token, err := decoder.RawToken()
		if fault, ok := errors.AsType[*xml.SyntaxError](err); ok {
			at.Line, err = fault.Line, errors.New(fault.Msg)
		}
		switch {
		case errors.Is(err, io.EOF):
			return p.finish()
		case err != nil:
			return nil, at.Errorf("not valid XML: %.200v", err)
		}
		if err := p.take(at, token); err != nil {
			return nil, err
		}
	}
}

type xmlParser struct {
	*tree
	// texts has the text so far at each depth.
	texts [maxDepth + 1][]byte
}

func (p *xmlParser) take(at textfile.Position, token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		if err := p.begin(at, token.Name.Local); err != nil {
			return err
		}
		p.texts[p.depth()] = p.texts[p.depth()][:0]
		for _, attribute := range token.Attr {
			if err := p.add(at, attribute.Name.Local, attribute.Value); err != nil {
				return err
			}
		}
	case xml.CharData:
		p.texts[p.depth()] = append(p.texts[p.depth()], token...)
	case xml.EndElement:
		open := p.innermost()
		if p.depth() == 0 {
			return at.Errorf("%s is closed, and was never opened", textfile.Quote(token.Name.Local))
		}
		if open.name != strings.ToLower(token.Name.Local) {
			return at.Errorf("%s is closed while %s of line %d is open", textfile.Quote(token.Name.Local), textfile.Quote(open.name), open.at.Line)
		}
		open.text = string(bytes.TrimSpace(p.texts[p.depth()]))
		p.close()
	case xml.Directive:
		// A few entities can stand for gigabytes, or for another file.
		if bytes.Contains(token, []byte("ENTITY")) {
			return at.Errorf("entity declarations are not read: write their text out in full")
		}
	}
	return nil
}

func readSNDlibXML(root *element, b *builder) error {
	structure := root.first("networkstructure")
	nodes := structure.first("nodes")
	var sites []site
	for _, node := range nodes.all("node") {
		coordinates := node.first("coordinates")
		s, err := b.site(node, coordinates.value("x"), coordinates.value("y"))
		if err != nil {
			return err
		}
		sites = append(sites, s)
	}
	if err := b.setNodes(sites); err != nil {
		return err
	}
	if strings.EqualFold(nodes.value("coordinatestype"), "pixel") && b.hasPlaces() {
		b.ignorePlaces(nodes.at)
	}
	for _, link := range structure.first("links").all("link") {
		ids, err := link.ends()
		if err != nil {
			return err
		}
		if err := b.addSNDlibLink(link.at, ids); err != nil {
			return err
		}
	}
	for _, demand := range root.first("demands").all("demand") {
		ids, err := demand.ends()
		if err != nil {
			return err
		}
		if err := b.addDemand(demand.at, demand.value("id"), ids); err != nil {
			return err
		}
	}
	return nil
}
