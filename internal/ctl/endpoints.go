package ctl

import (
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Endpoints says where nodes serve gNMI.
type Endpoints struct {
	// file is empty if there is none.
	file string
	// addresses are by a node's name or its router ID.
	addresses map[string]string
}

// ReadEndpoints takes those of a file such as gmplslab up writes, if one is
// named, and then each that is given as NODE=HOST:PORT.
func ReadEndpoints(file string, given []string) (Endpoints, error) {
	e := Endpoints{file: file, addresses: map[string]string{}}
	if err := e.readFile(); err != nil {
		return e, usagef("--endpoints: %w", err)
	}
	for _, text := range given {
		i := strings.LastIndex(text, "=")
		if i < 1 {
			return e, usagef("--node takes NODE=HOST:PORT, not %s", textfile.Quote(text))
		}
		if err := e.add(text[:i], text[i+1:]); err != nil {
			return e, usagef("--node: %w", err)
		}
	}
	return e, nil
}

func (e Endpoints) readFile() error {
	if e.file == "" {
		return nil
	}
	file, err := textfile.Read(e.file)
	if err != nil {
		return err
	}
	var content struct {
		Nodes map[string]struct{ GNMI string }
	}
	if json.Unmarshal([]byte(file.Text), &content) != nil || len(content.Nodes) == 0 {
		return fmt.Errorf(`%s is not of the form {"nodes": {"A": {"gnmi": "HOST:PORT"}}}`, e.file)
	}
	for name, node := range content.Nodes {
		if err := e.add(name, node.GNMI); err != nil {
			return fmt.Errorf("%s: %w", e.file, err)
		}
	}
	return nil
}

func (e Endpoints) add(node, address string) (err error) {
	if address == "" {
		return fmt.Errorf("node %s has no gNMI address", textfile.Quote(node))
	}
	e.addresses[node], err = withPort(address)
	return err
}

// Address returns that of the node with a name, or else the name, as an address itself.
func (e Endpoints) Address(name string) string {
	if address, ok := e.addresses[name]; ok {
		return address
	}
	return name
}

// locate returns where a node serves gNMI: as it is listed, or else at its
// router ID, with the port of the first address. A file is taken to be whole. An
// address on loopback is a lab's or a tunnel's, whose router IDs are not this host's to try.
func (e Endpoints) locate(node nodeName, first string) (string, error) {
	for _, name := range []string{node.RouterID, node.Name} {
		if address, ok := e.addresses[name]; ok {
			return address, nil
		}
	}
	host, port, _ := net.SplitHostPort(first)
	switch {
	case e.file != "":
		return "", fmt.Errorf("%s does not list it", e.file)
	case node.RouterID == "" || isLoopback(host) && !isLoopback(node.RouterID):
		return "", fmt.Errorf("its address is not known: give --endpoints FILE or --node %s", shellWord(node.Name)+"=HOST:PORT")
	}
	return net.JoinHostPort(node.RouterID, port), nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}

// All returns every address, in order.
func (e Endpoints) All() []string { return slices.Compact(slices.Sorted(maps.Values(e.addresses))) }
