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

// Order is what an operator asks of a head-end. Start from NewOrder.
type Order struct {
	Name string
	// To is the tail-end's name or router ID.
	To string
	// FromPort and ToPort are zero for any free client port.
	FromPort, ToPort gmpls.ClientPort
	Signal           gmpls.Signal
	OneWay           bool

	// Restore asks for a new route once a fault has lasted for HoldOff.
	Restore bool
	HoldOff time.Duration
	// Revertive keeps the failed route reserved, and returns to it once it has
	// been sound for WaitToRestore.
	Revertive     bool
	WaitToRestore time.Duration
	// Retry keeps trying while there is no route.
	Retry bool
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
	case o.HoldOff < 0 || o.WaitToRestore < 0:
		return errors.New("hold-off and wait-to-restore cannot be negative")
	case o.Revertive && !o.Restore:
		return errors.New("revertive needs restore: without it the service never leaves its route")
	case o.HoldOff > 0 && !o.Restore:
		return errors.New("hold-off needs restore: without it there is no recovery to hold off")
	}
	return nil
}
