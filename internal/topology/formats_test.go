package topology

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

var described = map[string]string{
	"sndlib.xml": `Köln &{51 7}; NO &{52 7}; 007 <nil>; Köln-NO 111.2; NO-007 0; d 007 Köln;
link NO-007 has the default length, since an end has no place on Earth`,
	"zoo.gml": `Köln &{51 7}; NO &{52 7}; 007 <nil>; NO#3 <nil>; NO#2 <nil>; R&reg & ö <nil>; Köln-NO 111.2; NO-Köln 2.5; NO#3-007 80; NO#2-R&reg & ö 0;
there is already a node "NO", so this one is named "NO#3"
the link from 007 to itself is dropped
lengths without a unit are taken as km
link NO#2-R&reg & ö has the default length, since an end has no place on Earth`,
	"zoo.graphml": `Köln &{51 7}; NO &{52 7}; 007 <nil>; Köln-NO 111.2; NO-007 12.5;
this node has only one coordinate, which is ignored`,
	"gnpy.json": `Köln &{51 7}; NO <nil>; 007 <nil>; Köln-NO 120.5; NO-007 5;
the fibre "spare" is dropped, since no ROADM feeds it
the line from "roadm Köln" to "roadm NO" is 120.5 km one way and 119 km back: the longer counts
the line from "roadm NO" to "007" has none coming back, and is taken to run both ways`,
}

func samples(tb testing.TB) map[string]string {
	texts := map[string]string{}
	for name := range described {
		file, err := textfile.Read(filepath.Join("testdata", name))
		if err != nil {
			tb.Fatal(err)
		}
		texts[name] = file.Text
	}
	return texts
}

func describe(n *Network) string {
	var parts []string
	for _, node := range n.Nodes {
		parts = append(parts, fmt.Sprintf("%s %v", node.Name, node.Place))
	}
	for _, l := range n.Links {
		parts = append(parts, fmt.Sprint(l.Name, " ", l.KM))
	}
	for _, d := range n.Demands {
		parts = append(parts, d.Name+" "+d.From+" "+d.To)
	}
	lines := []string{strings.Join(parts, "; ") + ";"}
	for _, w := range n.Warnings {
		lines = append(lines, w.Cause)
	}
	return strings.Join(lines, "\n")
}

func TestEachFormatHoweverItIsSaved(t *testing.T) {
	keywords := regexp.MustCompile(`\b(graph|graphml|network|node|edge|id|key|label|source|target|elements|connections|uid|Fiber|km|length)\b`)
	for name, text := range samples(t) {
		for form, saved := range map[string]struct {
			text string
			in   encoding.Encoding
		}{
			"as it is":     {text, unicode.UTF8},
			"a BOM":        {text, unicode.UTF8BOM},
			"UTF-16":       {text, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
			"Windows-1252": {text, charmap.Windows1252},
			"blank lines":  {strings.ReplaceAll("\n"+text, "\n", "\r\n \r\n"), unicode.UTF8},
			"loose accent": {strings.Replace(text, "ö", "o\u0308", 1), unicode.UTF8},
			"all loose":    {strings.ReplaceAll(text, "ö", "o\u0308"), unicode.UTF8},
			"capitals":     {keywords.ReplaceAllStringFunc(text, strings.ToUpper), unicode.UTF8},
		} {
			t.Run(name+"/"+form, func(t *testing.T) {
				data, err := saved.in.NewEncoder().Bytes([]byte(saved.text))
				if err != nil {
					t.Fatal(err)
				}
				file, err := textfile.Decode("no-extension", data)
				if err != nil {
					t.Fatal(err)
				}
				network, err := Parse(file)
				if err != nil {
					t.Fatal(err)
				}
				if got := describe(network); got != described[name] {
					t.Errorf("got\n%s", got)
				}
			})
		}
	}
}

func TestAFaultInASampleIsFoundAtItsLine(t *testing.T) {
	texts := samples(t)
	for _, c := range []struct{ sample, old, spoilt, want string }{
		{"sndlib.xml", "<target>007", "<target>008", `f:12: unknown node "008"; did you mean "007"?`},
		{"sndlib.xml", "<target>007</target>", "", "f:12: this link needs a source and a target"},
		{"sndlib.xml", "<y>52", "<y>52,1", `f:6: the coordinate "52,1" is not a number`},
		{"sndlib.xml", `id="007"`, "", "f:7: this node needs an id"},
		{"sndlib.xml", `id="007"`, "id=007", "f:7: not valid XML: unquoted"},
		{"sndlib.xml", "</links>", "", `f:14: "networkStructure" is closed while "links" of line 9 is open`},
		{"sndlib.xml", "</network>", "", `f:2: "network" is never closed`},
		{"sndlib.xml", "</network>", "</network><network/>", "f:18: there is more after the end"},
		{"sndlib.xml", "<network ", `<!DOCTYPE n [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><network `, "f:2: entity declarations are not read"},
		{"sndlib.xml", "<links>", strings.Repeat("<a>", maxDepth), "f:9: the nesting is deeper than the limit of 32"},
		{"zoo.gml", "graphics [", strings.Repeat("a [", maxDepth), "f:5: the nesting is deeper than the limit of 32"},
		{"zoo.gml", "id 3", "id 1", "f:7: the node on line 5 has the same id"},
		{"zoo.gml", "id 3", "id", `f:7: "\"NO\"" stands where a key should`},
		{"zoo.gml", "id 007", "id", `f:6: "id" has no value`},
		{"zoo.gml", `m" ]`, "m ]", `f:11: the quotation mark after "length" is never closed`},
		{"zoo.gml", "80.04", "-1", `f:13: the length "-1" is not a number of km or m`},
		{"zoo.gml", "80.04", "80040", "f:13: link NO#3-007 is 80040 km long, and the limit is 40000"},
		{"zoo.gml", "\n]", "\n]]", `f:15: there is a "]" too many`},
		{"zoo.gml", "\n]", "\n] graph [ ]", "f:15: this is a second graph"},
		{"zoo.gml", "&ouml;", "&#27;", "f:9: the name"},
		{"zoo.graphml", `key="d4"`, `key="d9"`, `f:14: the key "d9" is not declared`},
		{"zoo.graphml", `<node id="b">`, `<node id="b"><graph/>`, `f:12: this "node" holds a graph`},
		{"zoo.graphml", "<edge ", "<hyperedge ", "f:10: a hyperedge cannot be a link"},
		{"gnpy.json", `"Edfa"`, `"Edfaa"`, `f:7: unknown type of element "Edfaa"; did you mean "edfa"?`},
		{"gnpy.json", `"spare"`, `"spur"`, "f:11: the element on line 10 has the same uid"},
		{"gnpy.json", `"to_node": "back"`, `"to_node": "bak"`, `f:19: unknown element "bak"; did you mean "back"?`},
		{"gnpy.json", `"to_node": "roadm NO"`, `"to_node": "out 1"`, `f:6: lines split or meet at "out 1"`},
		{"gnpy.json", `"m"`, `"miles"`, `f:8: the length "40500 miles" is not a number of km or m`},
		{"gnpy.json", `"connections"`, `"links"`, "f:1: a GNPy network needs both"},
	} {
		_, err := Parse(textfile.File{Name: "f", Text: strings.Replace(texts[c.sample], c.old, c.spoilt, 1)})
		if err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %s", c.sample, c.spoilt, err, c.want)
		}
	}
}

func TestGNPyWithSlipsOfTheHand(t *testing.T) {
	text := strings.NewReplacer(`"Edfa"}`, `" Edfa ",}`).Replace(samples(t)["gnpy.json"])
	if network, err := Parse(textfile.File{Name: "f", Text: text}); err != nil || describe(network) != described["gnpy.json"] {
		t.Errorf("got %+v, %v", network, err)
	}
}

func TestPixelsAreNotDegrees(t *testing.T) {
	network, err := Parse(textfile.File{Name: "f", Text: strings.Replace(samples(t)["sndlib.xml"], "geographical", "pixel", 1)})
	if err != nil || network.Links[0].Measured || network.Nodes[0].Place != nil {
		t.Errorf("got %+v, %v", network, err)
	}
}

func TestTooManyItemsAreRefused(t *testing.T) {
	_, err := Parse(textfile.File{Name: "f", Text: "graph [" + strings.Repeat(" a 1", maxItems)})
	if err == nil || !strings.Contains(err.Error(), "more items than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestALabFileIsNotATopology(t *testing.T) {
	for text, want := range map[string]bool{
		"nodes: [graph]": false,
		`{"links": [{"ends": ["elements", "\"elements\": ["]}]}`:               false,
		`{"metadata": [` + strings.Repeat("1, ", 5000) + `1], "elements": []}`: true,
	} {
		if Recognises(textfile.File{Text: text}) != want {
			t.Errorf("%.60s: want %v", text, want)
		}
	}
}
