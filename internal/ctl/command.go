package ctl

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Commands are what an operator can tell a service to do.
var Commands = []string{"lockout", "force", "manual", "clear", "reoptimise"}

// Command gives a service one of Commands. It does not wait for the move, which
// may rightly never come.
func (c *Client) Command(ctx context.Context, name, command string) error {
	if !slices.Contains(Commands, command) {
		return usagef("there is no command %s%s", textfile.Quote(command), suggest.Hint(command, Commands))
	}
	service, err := c.existing(ctx, Services, name)
	if err != nil {
		return err
	}
	key, value, done := "command", strconv.Quote(command), "The command "+command+" stands for "+name+", until it is cleared."
	switch command {
	case "clear":
		value, done = `"none"`, "No command stands for "+name+"."
	case "reoptimise":
		count, _ := strconv.ParseUint(service.Text(command), 10, 32) // Any change of it will do.
		key, value, done = command, fmt.Sprint(uint32(count)+1), name+" moves if there is a better route."
	}
	if err := c.setLeaf(ctx, Services.schema.Path(name), key, json.RawMessage(value)); err != nil {
		return err
	}
	return c.output.result(map[string]string{"service": name, "command": command}, done)
}

// DrainLink has the LSPs moved off a link, or lets them on again.
func (c *Client) DrainLink(ctx context.Context, name string, drained bool) error {
	if _, err := c.existing(ctx, Links, name); err != nil {
		return err
	}
	return c.drain(ctx, Links.schema.Path(name), "Link "+name, drained)
}

// DrainNode does the same for the LSPs that only pass through the node.
func (c *Client) DrainNode(ctx context.Context, drained bool) error {
	return c.drain(ctx, thisNode.Path(""), "The node", drained)
}

func (c *Client) drain(ctx context.Context, entry *gnmi.Path, what string, drained bool) error {
	if err := c.setLeaf(ctx, entry, "drained", strconv.AppendBool(nil, drained)); err != nil {
		return err
	}
	done := what + " takes LSPs again."
	if drained {
		done = what + " is being drained. An LSP with no other route stays: see gmplsctl show lsps."
	}
	return c.output.result(map[string]bool{"drained": drained}, done)
}

// RequestDeletion asks the head-ends of LSPs to delete them, and none unless
// they all exist.
func (c *Client) RequestDeletion(ctx context.Context, ids []string) error {
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	for _, id := range ids {
		if _, err := c.existing(ctx, LSPs, id); err != nil {
			return fmt.Errorf("%w\nNothing was asked", err)
		}
	}
	value, _ := json.Marshal(ids) // Strings always can be.
	if err := c.setLeaf(ctx, thisNode.Path(""), "request-deletion", value); err != nil {
		return err
	}
	return c.output.result(map[string][]string{"requested": ids}, "Asked for the deletion of "+strings.Join(ids, ", ")+".")
}

func (c *Client) setLeaf(ctx context.Context, entry *gnmi.Path, name string, value json.RawMessage) error {
	path := &gnmi.Path{Elem: append(entry.GetElem(), &gnmi.PathElem{Name: "config"}, &gnmi.PathElem{Name: name})}
	_, err := c.set(ctx, &gnmi.SetRequest{Replace: []*gnmi.Update{update(path, value)}})
	return err
}
