package route

import (
	"errors"

	"github.com/gmplsd/gmplsd/gmpls"
)

// FindPair returns two routes that share no link, risk or transit node.
func (f *Finder) FindPair(working, protecting Request) (Route, Route, error) {
	return Route{}, Route{}, errors.New("disjoint routing is not available")
}

// Describe returns the metric, delay and risks of an existing route.
func (f *Finder) Describe(hops []gmpls.Hop) (Route, bool) { return Route{Hops: hops}, false }
