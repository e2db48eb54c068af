package ctl

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// AddEntry makes a link or a neighbour. A link with no ports has one of its own
// name, as in the daemon's file.
func (c *Client) AddEntry(ctx context.Context, of *Subject, order Order) error {
	if of == Links {
		words := map[string][]string{"ports": {order.Name}}
		maps.Copy(words, order.Words)
		order.Words = words
	}
	request, err := order.addition(of)
	if err != nil {
		return err
	}
	if entry, err := c.entry(ctx, of, order.Name); err != nil {
		return err
	} else if entry.Exists() {
		return fmt.Errorf("there is already a %s %q: use change, or delete it first", of.noun, order.Name)
	}
	return c.store(ctx, of, order.Name, request, "Added")
}

// ChangeEntry sets and unsets keys of a link or a neighbour, and leaves the rest.
func (c *Client) ChangeEntry(ctx context.Context, of *Subject, order Order) error {
	request, err := order.change(of)
	if err != nil {
		return err
	}
	if _, err := c.existing(ctx, of, order.Name); err != nil {
		return err
	}
	return c.store(ctx, of, order.Name, request, "Changed")
}

func (c *Client) store(ctx context.Context, of *Subject, name string, request *gnmi.SetRequest, verb string) error {
	if _, err := c.set(ctx, request); err != nil {
		return err
	}
	entry, err := c.existing(ctx, of, name)
	if err != nil {
		return err
	}
	return c.output.result(entry, verb+" "+of.noun+" "+name+".")
}

// Verify has LMP test the free fibres of a link.
func (c *Client) Verify(ctx context.Context, name string) error {
	if _, err := c.existing(ctx, Links, name); err != nil {
		return err
	}
	if err := c.setLeaf(ctx, Links.schema.Path(name), "verify", json.RawMessage("true")); err != nil {
		return err
	}
	return c.output.result(map[string]string{"verifying": name}, "Link "+name+" is being verified: see gmplsctl show links.")
}
