package ctl

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// The statuses of a service.
const (
	up      = "up"
	blocked = "blocked"
	down    = "down"
)

// Add orders a new service, and waits so long for the result. It is an error
// unless that is up. With no time to wait, it returns once the order is stored.
func (c *Client) Add(ctx context.Context, order Order, wait time.Duration) error {
	request, err := c.addition(ctx, order)
	if err != nil {
		return err
	}
	if _, err := c.set(ctx, request); err != nil {
		return err
	}
	return c.await(ctx, order.Name, wait, isSettled)
}

func isSettled(service model.Data) bool {
	return slices.Contains([]string{up, blocked, down}, service.Text("status"))
}

// addition looks before it adds, since gNMI has no Set that only creates.
func (c *Client) addition(ctx context.Context, order Order) (*gnmi.SetRequest, error) {
	request, err := order.addition(Services)
	if err != nil {
		return nil, err
	}
	service, err := c.entry(ctx, Services, order.Name)
	if err == nil && service.Exists() {
		err = fmt.Errorf("there is already a service %q, to %s: use change, or delete it first", order.Name, printable(service.Text("to")))
	}
	return request, err
}

// DryRun prints the route that a new service would take, and orders nothing.
func (c *Client) DryRun(ctx context.Context, order Order) error {
	request, err := c.addition(ctx, order)
	if err != nil {
		return err
	}
	service, err := c.forecast(ctx, order.Name, request)
	switch {
	case err != nil:
		return err
	case !service.Exists():
		return c.unreadable(errors.New("it has no result of the dry run"))
	case service.Text("status") == blocked:
		return c.fail(service, fmt.Errorf("%s would be blocked: %s\nNothing was ordered", order.Name, printable(service.Text("reason"))))
	}
	return c.output.result(service, fmt.Sprintf("%s would take %s. Nothing was ordered.", order.Name, course(service)))
}

func (c *Client) forecast(ctx context.Context, name string, request *gnmi.SetRequest) (model.Data, error) {
	reply, err := c.set(ctx, asDryRun(request))
	if err != nil {
		return model.Data{}, err
	}
	service, err := forecastIn(reply, name)
	if err != nil {
		return service, c.unreadable(err)
	}
	return service, nil
}

// Change sets and unsets keys of a service, and leaves the rest. For one that
// has never been up, it then waits as Add does.
func (c *Client) Change(ctx context.Context, order Order, wait time.Duration) error {
	request, err := order.change(Services)
	if err != nil {
		return err
	}
	before, err := c.existing(ctx, Services, order.Name)
	if err != nil {
		return err
	}
	settled := isSettled
	switch before.Text("status") {
	case up, down:
		wait = 0
	case blocked:
		forecast, err := c.forecast(ctx, order.Name, request)
		if err != nil {
			return err
		}
		// It stays blocked while the new order is tried, so its old reason is
		// the result only if a dry run finds the same, or finds no change.
		if stale := before.Text("reason"); forecast.Exists() && forecast.Text("reason") != stale {
			settled = func(service model.Data) bool { return isSettled(service) && service.Text("reason") != stale }
		}
	}
	if _, err := c.set(ctx, request); err != nil {
		return err
	}
	return c.await(ctx, order.Name, wait, settled)
}

// await follows a service whose order has been stored, and tells what came of it.
func (c *Client) await(ctx context.Context, name string, wait time.Duration, settled func(model.Data) bool) error {
	waiting, cancel := context.WithCancel(ctx)
	defer cancel()
	if wait > 0 {
		defer time.AfterFunc(wait, cancel).Stop()
	}
	service := new(model.Tree).At(Services.schema).Entry(name)
	err := c.follow(waiting, []*gnmi.Path{Services.schema.Path(name)}, func(tree *model.Tree, _ *gnmi.Notification) (bool, error) {
		service = tree.At(Services.schema).Entry(name)
		return wait == 0 || !service.Exists() || settled(service), nil
	})
	switch {
	case errors.Is(err, errInterrupted) && ctx.Err() == nil:
		err = fmt.Errorf("after %v, %s", wait, summary(service))
	case err != nil:
	case !service.Exists():
		return fmt.Errorf("%s was deleted before it came up", name)
	case wait == 0:
		return c.output.result(service, "The order is stored. "+summary(service)+".")
	case service.Text("status") == up:
		return c.output.result(service, summary(service)+".")
	default:
		err = errors.New(summary(service))
	}
	remains := name + " remains configured"
	if service.Text("retry") == "true" {
		remains += ", and the node keeps trying"
	}
	return c.fail(service, fmt.Errorf("%w\n%s. To remove it: gmplsctl delete %s", err, remains, shellWord(name)))
}

// fail gives a program the service, as well as the error.
func (c *Client) fail(service model.Data, err error) error {
	if service.Exists() {
		return errors.Join(err, c.output.result(service))
	}
	return err
}

func summary(service model.Data) string {
	status := service.Text("status")
	text := service.Key + " is not up yet"
	switch from, to := service.Text("assigned-from-port"), service.Text("assigned-to-port"); {
	case status == up:
		text = join(", ", service.Key+" is up: "+course(service), when(from != "" && to != "", "from port "+from+" to port "+to))
		text = join("; ", text, service.Text("reason"))
	case isSettled(service):
		text = join(": ", service.Key+" is "+status, service.Text("reason"))
	}
	return printable(text)
}

func course(service model.Data) string {
	text := join(" on ", routeOf(service), service.Text("channel"))
	for _, spare := range service.At("spare-routes").Entries() {
		text += " (" + spare.Text("role") + ": " + join(" on ", spare.At("route").String(), spare.Text("channel")) + ")"
	}
	return text
}

// Delete removes entries in one transaction, and none unless they all exist.
func (c *Client) Delete(ctx context.Context, of *Subject, names []string) error {
	names = slices.Compact(slices.SortedFunc(slices.Values(names), model.CompareKeys))
	request := &gnmi.SetRequest{}
	for _, name := range names {
		if _, err := c.existing(ctx, of, name); err != nil {
			return fmt.Errorf("%w\nNothing was deleted", err)
		}
		request.Delete = append(request.Delete, of.schema.Path(name))
	}
	if _, err := c.set(ctx, request); err != nil {
		return err
	}
	return c.output.result(map[string][]string{"deleted": names}, "Deleted "+strings.Join(names, ", ")+".")
}

// plainWord matches what a shell and the parser of flags both leave alone.
var plainWord = regexp.MustCompile(`^[\pL\pN_][\pL\pM\pN_.:/@+-]*$`)

// shellWord writes a name for a command that is to be pasted.
func shellWord(name string) string {
	if plainWord.MatchString(name) {
		return name
	}
	return when(strings.HasPrefix(name, "-"), "-- ") + "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
}
