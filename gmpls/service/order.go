package service

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
)

// maxName is what SESSION_ATTRIBUTE can carry (RFC 3209 §4.7).
const maxName = 255

// Order is what an operator asks of a head-end. Start from NewOrder. Its JSON
// form travels with its LSPs: add to the keys, and change none.
type Order struct {
	Name string `json:"-"`
	// To is the tail-end's name or router ID.
	To string `json:"to"`
	// FromPort and ToPort are zero for any free client port.
	FromPort gmpls.ClientPort `json:"from-port,omitzero"`
	ToPort   gmpls.ClientPort `json:"to-port,omitzero"`
	Signal   gmpls.Signal     `json:"signal"`
	OneWay   bool             `json:"one-way,omitzero"`

	// Restore asks for a new route once a fault has lasted for HoldOff.
	Restore bool          `json:"restore,omitzero"`
	HoldOff time.Duration `json:"hold-off,omitzero"`
	// Revertive keeps the failed route reserved, and returns to it once it has
	// been sound for WaitToRestore.
	Revertive     bool          `json:"revertive,omitzero"`
	WaitToRestore time.Duration `json:"wtr,omitzero"`
	// Retry keeps trying while there is no route.
	Retry bool `json:"retry,omitzero"`
}

// NewOrder returns an order with the default settings: one wavelength in both
// directions, without recovery.
func NewOrder(name, to string) Order {
	return Order{
		Name: name, To: to, Signal: gmpls.Signal{Type: gmpls.OpticalChannel},
		WaitToRestore: 5 * time.Minute, Retry: true,
	}
}

// Validate checks what can be checked without knowing the network.
func (o Order) Validate() error {
	switch {
	case o.Name == "":
		return errors.New("a service needs a name")
	case len(o.Name) > maxName:
		return fmt.Errorf("a service's name may be %d bytes long, and this one has %d", maxName, len(o.Name))
	case !utf8.ValidString(o.Name) || strings.ContainsFunc(o.Name, unicode.IsControl):
		return fmt.Errorf("the service name %q is not printable text", o.Name)
	case o.To == "":
		return errors.New("a service needs a node to go to")
	case len(o.To) > maxName:
		return fmt.Errorf("a node's name may be %d bytes long, and this one has %d", maxName, len(o.To))
	case o.HoldOff < 0 || o.WaitToRestore < 0:
		return errors.New("hold-off and wait-to-restore cannot be negative")
	case o.Revertive && !o.Restore:
		return errors.New("revertive needs restore: without it the service never leaves its route")
	case o.HoldOff > 0 && !o.Restore:
		return errors.New("hold-off needs restore: without it there is no recovery to hold off")
	}
	return nil
}

// connection is the part of an order that says what is joined to what.
type connection struct {
	to               string
	fromPort, toPort gmpls.ClientPort
	signal           gmpls.Signal
	oneWay           bool
}

func (o Order) connection() connection {
	return connection{o.To, o.FromPort, o.ToPort, o.Signal, o.OneWay}
}
