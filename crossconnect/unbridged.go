package crossconnect

import "slices"

// ousted reports whether a flow that has had its input must give it up, since
// the switch cannot bridge and a flow of higher rank wants that input. The switch
// then breaks before it makes, in one batch. A flow that has never had the input
// is not ousted but refused, so a move that was to be hitless costs no signal.
func (c *connection) ousted() bool {
	return c.unbridged && c.wasFed && slices.ContainsFunc(c.in.users, func(other *connection) bool {
		return other.out != c.out && other.connected && other.cleared() && other.rank > c.rank
	})
}

// touchRivals has the other outputs of an input looked at, if it cannot be bridged
// or is a laser.
func (s *Switch) touchRivals(c *connection) {
	if c.unbridged || c.laser != 0 {
		for _, other := range c.in.users {
			s.touchOutput(other.out)
		}
	}
}
