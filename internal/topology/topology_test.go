package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const awkward = `# no header
meta ( granularity = 1day )
nodes (
  A ( 0 0 )
  B(1 0)   # a degree east
  C
  A ( 5 5 )
)
LINKS (
  L1 ( A B ) 0 0 0 0 ( 40 3290 )
  L2 ( B A ) 0 0 0 0 ( )
  L3 ( A B )
  L4 ( B B )
  L5 ( B C )
)
DEMANDS (
  D ( A C ) 1 2.0 UNLIMITED
  D ( C A ) 1 2.0 UNLIMITED
)
ADMISSIBLE_PATHS (
  D (
    P_0 ( L1 L5 )
  )
)`

func TestRulesOfImport(t *testing.T) {
	network, err := Parse(textfile.File{Name: "f", Text: awkward})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, l := range network.Links {
		got = append(got, fmt.Sprint(l.Name, " ", l.KM, " ", l.Measured))
	}
	for _, d := range network.Demands {
		got = append(got, d.Name+" "+d.From+" "+d.To)
	}
	for _, w := range network.Warnings {
		got = append(got, w.Error())
	}
	want := []string{
		"A-B 111.2 true", "A-B#2 111.2 true", "B-C 0 false", "D A C", "D#2 C A",
		`f:7: there is already a node "A", so this one is named "A#2"`,
		`f:12: there is already a link "A-B", so this one is named "A-B#2"`,
		"f:13: the link from B to itself is dropped",
		"f:14: link B-C has the default length, since an end has no place on Earth",
		`f:18: there is already a demand "D", so this one is named "D#2"`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestCoordinatesOnAPlaneAreNotDegrees(t *testing.T) {
	network, err := Parse(textfile.File{Name: "f", Text: "NODES (\nA ( 10 20 )\nB ( 30 40 )\nC ( 400 250 )\n)\nLINKS (\nL ( A B )\n)"})
	if err != nil || network.Links[0].Measured || network.Warnings[0].Line != 4 {
		t.Errorf("got %+v, %v", network, err)
	}
}

func TestErrorsGiveTheLine(t *testing.T) {
	const nodes = "NODES (\n Oslo ( 10.7 59.9 )\n Bergen ( 5.3 60.4 )\n)\n"
	for _, c := range []struct{ text, want string }{
		{nodes + "LINKS (\n L ( Oslo Bergn )\n)", `f:6: unknown node "Bergn"; did you mean "Bergen"?`},
		{nodes + "DEMANDS (\n D ( Olso Bergen )\n)", `f:6: unknown node "Olso"; did you mean "Oslo"?`},
		{nodes + "LINKS (\n L ( Oslo )\n)", "f:6: a link must begin as"},
		{nodes + "DEMANDS (\n D Oslo Bergen\n)", "f:6: a demand must begin as"},
		{nodes + "LINKS (\n L ( Oslo Bergen )\n", "f:5: the LINKS section is never closed"},
		{nodes + "LINKS (\n L ( Oslo Bergen\n)", `f:6: a ")" is missing`},
		{nodes + "LINKS (\n L ( Oslo Bergen ) ) )\n", `f:6: there is a ")" too many`},
		{nodes + "LINK (\n)", `f:5: unknown section "LINK"; did you mean "LINKS"?`},
		{nodes + "LINKS\n", `f:5: LINKS must be followed by "("`},
		{"NODES (\n A ( 1,5 2 )\n)", `f:2: the coordinate "1,5" is not a number`},
		{"NODES (\n A ( NaN 2 )\n)", `f:2: the coordinate "NaN" is not a number`},
		{"NODES (\n New York ( 1 2 )\n)", "f:2: a node must be written as"},
		{"?SNDlib native format; type: network\n", "f: the network has no nodes"},
		{"links: []", "f: this is not a topology file"},
	} {
		if _, err := Parse(textfile.File{Name: "f", Text: c.text}); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestPublicNetworks(t *testing.T) {
	for name, want := range map[string][4]int{
		"germany50.txt": {50, 88, 662}, "janos-us.txt": {26, 42, 650}, "nobel-us.txt": {14, 21, 91}, "polska.txt": {12, 18, 66},
		"germany50.xml": {50, 88, 662}, "Ai3.gml": {10, 9, 0, 9}, "CORONET_CONUS_Topology.json": {75, 99}, "meshTopologyExampleV2.json": {5, 6},
	} {
		n := public(t, name)
		if got := [4]int{len(n.Nodes), len(n.Links), len(n.Demands), len(n.Warnings)}; got != want {
			t.Errorf("%s: got %v nodes, links, demands and warnings, want %v: %v", name, got, want, n.Warnings)
		}
	}
}

func TestTwoFormatsOfOneNetworkAgree(t *testing.T) {
	for _, names := range [][2]string{
		{"germany50.txt", "germany50.xml"}, {"Geant2012.gml", "Geant2012.graphml"},
		{"Surfnet.gml", "Surfnet.graphml"}, {"Interoute.gml", "Interoute.graphml"},
	} {
		a, b := public(t, names[0]), public(t, names[1])
		for _, n := range []*Network{a, b} {
			n.Warnings, n.Demands = nil, nil
			slices.SortFunc(n.Links, func(a, b Link) int { return strings.Compare(a.Name, b.Name) })
		}
		if describe(a) != describe(b) {
			t.Errorf("%v differ:\n%s\n\n%s", names, describe(a), describe(b))
		}
	}
}

func public(t *testing.T, name string) *Network {
	t.Helper()
	file, err := textfile.Read(testenv.Shared(t, "topologies/"+name))
	if err != nil {
		t.Fatal(err)
	}
	network, err := Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func FuzzParse(f *testing.F) {
	f.Add(awkward)
	for _, text := range samples(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		network, err := Parse(textfile.File{Name: "f", Text: text})
		if err != nil {
			return
		}
		seen := map[string]bool{}
		for _, l := range network.Links {
			if seen[l.Name] || l.Ends[0] == l.Ends[1] || !(l.KM >= 0 && l.KM <= maxKM) {
				t.Errorf("got the link %+v", l)
			}
			seen[l.Name] = true
		}
	})
}
