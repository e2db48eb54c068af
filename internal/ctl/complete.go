package ctl

import (
	"context"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// Completer returns the words that a shell may offer: none if it cannot tell.
type Completer func(context.Context, *Client) []string

// Names completes the name of one of the subject's entries.
func (s *Subject) Names(ctx context.Context, c *Client) []string { return forShell(c.keys(ctx, s)) }

// CompleterOf returns what completes a key whose values the node knows, or nil.
func CompleterOf(key model.Key) Completer {
	switch {
	case key.Name == "to" || strings.HasSuffix(key.Name, "via") || strings.HasSuffix(key.Name, "nodes"):
		return otherNodes
	case key.Name == "diverse-from":
		return Services.Names
	case key.Name == "neighbour":
		return Neighbours.Names
	}
	return nil
}

func otherNodes(ctx context.Context, c *Client) (names []string) {
	tree, err := c.get(ctx, thisNode.Path(""), tedNodes.Path(model.Wildcard))
	if err != nil {
		return nil
	}
	for _, node := range tree.At(tedNodes).Entries() {
		name := node.Text("name")
		if !plainWord.MatchString(name) {
			name = node.Key
		}
		if node.Key != tree.At(thisNode).Text("router-id") {
			names = append(names, name)
		}
	}
	return forShell(names)
}

// forShell drops the names that a shell might take for more than a word, since
// any node of the network can choose them.
func forShell(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return !plainWord.MatchString(name) })
}
