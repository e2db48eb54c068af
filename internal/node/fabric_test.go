package node

import (
	"reflect"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// RFC 7579 §2.1: the matrix joins just what the configured switch does.
func TestTheMatrixAgreesWithTheFabric(t *testing.T) {
	band := []gmpls.Spectrum{{Low: 193 * gmpls.THz, High: 194 * gmpls.THz}}
	n := &Node{config: Config{Clients: 6, Fabric: gmpls.Fabric{Limits: []gmpls.PortLimit{
		{Ports: []gmpls.Port{"c2", "c3"}, Reaches: []gmpls.Port{"east"}, Contending: true},
		{Ports: []gmpls.Port{"north"}, Reaches: []gmpls.Port{"west", "c5"}, Passes: band},
	}}}}
	ports := map[gmpls.LinkID]gmpls.Port{9: "east", 2: "west", 3: "north"}
	for id, port := range ports {
		n.links = append(n.links, &link{Link: Link{ID: id, Fibres: []Fibre{{Port: port}}}, node: n})
	}
	for client := gmpls.ClientPort(1); client <= 7; client++ {
		ports[client.LinkID()] = client.Port()
	}
	advertised := ted.Fabric{Matrix: n.matrix()}
	for in, a := range ports {
		for out, b := range ports {
			if want := n.config.Fabric.Joins(a, b) && a != "c7" && b != "c7"; advertised.Joins(in, out) != want {
				t.Errorf("%s to %s: want %v", a, b, want)
			}
		}
	}
	if got := n.linkWithID(3).restrictions(); !reflect.DeepEqual(got, []ted.Restriction{{Passes: band}}) {
		t.Errorf("north has the restrictions %v", got)
	}
	want := ted.LinkSet{{First: gmpls.ClientPort(2).LinkID(), Last: gmpls.ClientPort(3).LinkID()}}
	if got := n.contenders(n.config.Fabric.Limits[0]); !reflect.DeepEqual(got, want) {
		t.Errorf("the contenders are %v", got)
	}
}
