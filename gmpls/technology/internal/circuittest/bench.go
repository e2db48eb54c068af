// Package circuittest has the checks that the tests of SONET/SDH, OTN and
// fibres share: a label pool, the properties that it must keep, and captures.
package circuittest

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Bytes reads hexadecimal with any spacing.
func Bytes(tb testing.TB, text string) string {
	tb.Helper()
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		tb.Fatal(err)
	}
	return string(b)
}

// Traffic returns the one form of a signal.
func Traffic(tb testing.TB, t technology.Technology, signal gmpls.Signal) technology.Traffic {
	tb.Helper()
	forms, err := technology.Set{t}.Traffic(signal)
	if err != nil || len(forms) != 1 {
		tb.Fatalf("%s has %d forms: %v", signal.Type, len(forms), err)
	}
	return forms[0]
}

// Refused fails the test unless the error has the words, and wraps the cause if
// one is given.
func Refused(tb testing.TB, err, cause error, words string) {
	tb.Helper()
	if err == nil || cause != nil && !errors.Is(err, cause) || !strings.Contains(err.Error(), words) {
		tb.Errorf("got the error %v, want one that wraps %v and says %q", err, cause, words)
	}
}

// Pool is one direction of a line.
type Pool struct {
	technology.Line
	Uses []technology.Use
	tb   testing.TB
}

// NewPool returns an empty line.
func NewPool(tb testing.TB, t technology.Technology, name string) *Pool {
	tb.Helper()
	line, err := t.Line(technology.LineSpec{Name: name})
	if err != nil {
		tb.Fatal(err)
	}
	return &Pool{Line: line, tb: tb}
}

// Offered returns the free labels.
func (p *Pool) Offered(t technology.Traffic) gmpls.LabelSet { return p.Free(t, slices.Values(p.Uses)) }

// Advertised returns the descriptor.
func (p *Pool) Advertised() gmpls.Capability { return p.Advertise(slices.Values(p.Uses)) }

// Try returns the uses that the label would add, one for each member.
func (p *Pool) Try(t technology.Traffic, label gmpls.Label, priority gmpls.Priority) ([]technology.Use, error) {
	members := []gmpls.Label{label}
	if c, ok := t.(technology.Concatenated); ok {
		if t, members = c.Members(label); len(members) == 0 {
			return nil, technology.ErrLabel
		}
	}
	uses := slices.Clip(p.Uses)
	for _, member := range members {
		resource, err := p.Fit(t, member, slices.Values(uses))
		if err != nil {
			return nil, err
		}
		uses = append(uses, technology.Use{Resource: resource, Label: member, Priority: priority})
	}
	return uses[len(p.Uses):], nil
}

// Take holds a label that must fit, and returns its first resource.
func (p *Pool) Take(t technology.Traffic, label gmpls.Label, priority gmpls.Priority) gmpls.Resource {
	p.tb.Helper()
	uses, err := p.Try(t, label, priority)
	if err != nil {
		p.tb.Fatalf("%s on %s: %v", t.Describe(label), p.Spec().Name, err)
	}
	p.Uses = append(p.Uses, uses...)
	return uses[0].Resource
}

// Add holds the best free label, and returns it.
func (p *Pool) Add(t technology.Traffic, priority gmpls.Priority) gmpls.Label {
	p.tb.Helper()
	free := p.Offered(t)
	if len(free) == 0 {
		p.tb.Fatalf("%s has no room after %d uses", p.Spec().Name, len(p.Uses))
	}
	p.Take(t, free[0], priority)
	return free[0]
}

// Fill adds the traffic until there is no room, and returns how often.
func (p *Pool) Fill(t technology.Traffic) (n int) {
	p.tb.Helper()
	for ; len(p.Offered(t)) > 0; n++ {
		p.Add(t, gmpls.DefaultPriority)
	}
	return n
}

// Fits reports whether the descriptor has room for the traffic.
func Fits(t technology.Traffic, capability gmpls.Capability, priority gmpls.Priority) bool {
	free, _ := t.Room(capability, priority)
	return !free.IsEmpty()
}
