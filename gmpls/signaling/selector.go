package signaling

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/internal/dwell"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// selector chooses, for each direction, among LSPs that bring the same signal
// to this node: the two of a 1+1 pair at either end, or an LSP and its detours
// where they meet. It goes by the switch's own alarms, so it needs no message
// and no other controller (RFC 4426 §3.2, RFC 4873 §2).
type selector struct {
	key     gmpls.LSPID
	members []*lsp
	// policy is from the latest Path of any member.
	policy  selectionFields
	choices [2]choice
}

type choice struct {
	current        *lsp
	holdOff, guard dwell.Timer
	waitToRestore  dwell.Wary
	// onlyCommanded is set while the choice was moved by a command, and no fault.
	onlyCommanded bool
}

// selection is an LSP's part in a selector.
type selection struct {
	selector *selector
	// near is how this end sees a 1+1 LSP, and far what the other end said.
	near, far news
	farSaid   *rsvp.MessageID
	// wasLit tells a loss of signal from one that has yet to come.
	wasLit, nearTold bool
	// considered is set once the selector has weighed the LSP for a direction.
	considered [2]bool
	// proven is set once its signal has arrived, or may have.
	proven [2]bool
}

// joinSelector puts an end of a 1+1 LSP with the others of its tunnel, and a
// detour with the LSP that it protects.
func (l *lsp) joinSelector() {
	switch {
	case l.protected != nil && l.protected.selector == nil:
		l.protected.join(l.protected.id)
		fallthrough
	case l.protected != nil:
		l.join(l.protected.id)
	case schemeOf(l.path).Bridged() && l.own.protected == gmpls.LSPID{} && (l.head != nil || l.isTail()):
		l.join(gmpls.LSPID{Tunnel: l.id.Tunnel, Head: l.id.Head})
	}
}

func (l *lsp) join(key gmpls.LSPID) {
	e := l.engine
	s := e.selectors[key]
	if s == nil {
		s = &selector{key: key}
		for d := range s.choices {
			s.choices[d] = choice{
				holdOff: dwell.New(e.clock, s.apply), guard: dwell.NewBrief(e.clock, s.apply),
				waitToRestore: dwell.Wary{Timer: dwell.New(e.clock, s.apply)},
			}
		}
		e.selectors[key] = s
	}
	l.selector, s.members, s.policy = s, append(s.members, l), l.own.selectionFields
}

func (l *lsp) leaveSelector() {
	s := l.selector
	if s == nil {
		return
	}
	s.members = slices.DeleteFunc(s.members, func(member *lsp) bool { return member == l })
	if len(s.members) == 0 {
		delete(l.engine.selectors, s.key)
	}
	s.apply()
}

// apply feeds the outputs of every member from the chosen inputs.
func (s *selector) apply() {
	before := s.choices[gmpls.Upstream].current
	for _, direction := range bothDirections {
		source := s.choose(direction)
		for _, member := range s.members {
			if member.connectable() && slices.Contains(member.directions(), direction) {
				member.engine.hardware.Connect(member.flow(direction), cmp.Or(source, member).flow(direction), member.rank())
			}
		}
	}
	moved := before != nil && before != s.choices[gmpls.Upstream].current
	for _, member := range s.members {
		if member.protected == nil && schemeOf(member.path).Bridged() && member.begun {
			member.tellOtherEnd()
			if moved && member.head != nil && member.protects() {
				member.passPath() // for its O bit
			}
		}
	}
}

// candidates returns the members that bring the signal in by a link of their
// own. There are none where it comes from a client.
func (s *selector) candidates(direction gmpls.Direction) []*lsp {
	return slices.DeleteFunc(slices.Clone(s.members), func(l *lsp) bool {
		input := [2]*side{gmpls.Downstream: &l.in, gmpls.Upstream: &l.out}[direction]
		return !l.alive() || !l.connectable() || !input.signalled() || !slices.Contains(l.directions(), direction)
	})
}

// choose applies the commands and conditions in their ranks (RFC 4427 §4.13).
func (s *selector) choose(direction gmpls.Direction) *lsp {
	c, candidates := &s.choices[direction], s.candidates(direction)
	if len(candidates) == 0 {
		c.current = nil
		c.reset()
		return s.fromClient()
	}
	c.follow(candidates, direction)
	working, protecting := best(candidates, direction, false), best(candidates, direction, true)
	other := working
	if working.quality(direction) < max(protecting.quality(direction), degraded) {
		other = protecting
	}
	command, failed := s.command(), c.current.quality(direction) < max(other.quality(direction), degraded)
	heldOff := c.holdOff.Passed(failed, s.holdOff())
	guarded := c.guard.Passed(failed && other.sound(direction), max(c.current.guard(), other.guard(), c.current.firstLightGuard(direction)))
	waited := c.mayReturn(s.policy, command != "", working.quality(direction) == clean)

	next := c.current
	switch {
	case command != "" && !slices.ContainsFunc(s.members, func(l *lsp) bool { return !l.holdsBackPath() }):
		// The command is from a record, which may be out of date.
	case command == gmpls.Lockout:
		next = working
	case command == gmpls.Force && c.mayBeForcedTo(protecting, direction):
		next = protecting
	case heldOff && guarded:
		next = other
	case failed:
	case command == gmpls.Manual && protecting.quality(direction) >= c.current.quality(direction):
		next = protecting
	case c.current.followsHead():
		next = headsChoice(working, protecting)
	case waited:
		next = working
	}
	if next != nil && next != c.current {
		c.current.changed()
		next.changed()
		c.current = next
		c.reset()
	}
	return c.current
}

// holdOff is over by the time that a detour is made on demand.
func (s *selector) holdOff() time.Duration {
	if s.members[0].own.cover == gmpls.CoverOnDemand {
		return 0
	}
	return s.policy.HoldOff
}

// command also obeys the L bit, which is all that another implementation's
// head-end sends (RFC 4872 §13).
func (s *selector) command() gmpls.Command {
	if slices.ContainsFunc(s.members, func(l *lsp) bool {
		return l.protects() && l.path.AdminStatus&rsvp.AdminLockout != 0 && !l.holdsBackPath()
	}) {
		return gmpls.Lockout
	}
	return s.policy.command()
}

// fromClient returns the member that a detour takes a client's signal from.
func (s *selector) fromClient() *lsp {
	if len(s.members) > 0 && s.members[0].id == s.key {
		return s.members[0]
	}
	return nil
}

// mayReturn follows the wait-to-restore, which a command alone does not call for.
func (c *choice) mayReturn(policy selectionFields, commanded, workingIsClean bool) bool {
	away := c.current.protects()
	c.onlyCommanded = workingIsClean && (commanded && !away || c.onlyCommanded && away)
	mended := policy.Revertive && !commanded && away && workingIsClean
	return c.waitToRestore.Passed(mended, policy.WaitToRestore) || mended && c.onlyCommanded
}

// mayBeForcedTo first gives a new LSP the time for its light to come, unless the
// current one has lost its own.
func (c *choice) mayBeForcedTo(protecting *lsp, direction gmpls.Direction) bool {
	return protecting == nil || protecting.proven[direction] || c.current.proven[direction] && !c.current.sound(direction)
}

func (c *choice) reset() {
	c.holdOff.Reset()
	c.guard.Reset()
	c.waitToRestore.Reset()
}

// follow moves the choice when its LSP is replaced, and after a restart finds
// the one that the hardware has selected.
func (c *choice) follow(candidates []*lsp, direction gmpls.Direction) {
	for _, l := range candidates {
		if !l.considered[direction] && l.adopted && l.engine.hardware.Feeds(l.flow(direction)) {
			c.current = l
		}
		l.considered[direction] = true
		l.proven[direction] = l.proven[direction] || l.adopted || l.sound(direction)
	}
	if !slices.Contains(candidates, c.current) || c.current.leaving() {
		protects := c.current != nil && c.current.protects()
		same, other := best(candidates, direction, protects), best(candidates, direction, !protects)
		if c.current = same; same == nil || same.leaving() && other != nil && !other.leaving() {
			c.current = other
		}
	}
}

// best returns the best of the working, or of the protecting, candidates.
func best(candidates []*lsp, direction gmpls.Direction, protects bool) (best *lsp) {
	for _, l := range candidates {
		if l.protects() == protects && (best == nil || cmp.Or(
			compareBools(best.leaving(), l.leaving()), cmp.Compare(l.quality(direction), best.quality(direction)),
			cmp.Compare(best.guard(), l.guard()), cmp.Compare(l.rank(), best.rank())) > 0) {
			best = l
		}
	}
	return best
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// headsChoice is where the tail-end of a bidirectional pair belongs: the O bit
// says that the head-end has the protecting LSP (RFC 4872 §6.2, §12).
func headsChoice(working, protecting *lsp) *lsp {
	wanted := working
	if protecting != nil && protecting.path.Protection != nil && protecting.path.Protection.Operational {
		wanted = protecting
	}
	if wanted.quality(gmpls.Downstream) < max(working.quality(gmpls.Downstream), protecting.quality(gmpls.Downstream), degraded) {
		return nil
	}
	return wanted
}

func (l *lsp) protects() bool {
	return l.protected != nil || l.path.Protection != nil && l.path.Protection.Protecting
}

func (l *lsp) switchesBothEnds() bool { return schemeOf(l.path) == gmpls.OnePlusOneBidirectional }

func (l *lsp) followsHead() bool { return l.switchesBothEnds() && l.isTail() }

// sound reports whether the LSP's signal arrives here and, if both ends switch
// together, there too. A nil LSP has none.
func (l *lsp) sound(direction gmpls.Direction) bool {
	return l != nil && l.arrives(direction) && (!l.far.Dark || !l.switchesBothEnds())
}

// quality ranks signal fail below signal degrade (RFC 4427 §4.13), and that below
// a route that is to be vacated for maintenance.
type quality uint8

const (
	dark quality = iota
	degraded
	vacated
	clean
)

func (l *lsp) quality(direction gmpls.Direction) quality {
	switch {
	case !l.sound(direction):
		return dark
	case l.engine.hardware.Degraded(l.flow(direction)) || l.far.Degraded && l.switchesBothEnds():
		return degraded
	case l.isVacated():
		return vacated
	}
	return clean
}

// noteFirstLight is for an LSP that gets its selector only after a fault.
func (l *lsp) noteFirstLight() {
	if l.own.cover == gmpls.CoverOnDemand {
		for _, direction := range l.directions() {
			l.proven[direction] = l.proven[direction] || l.arrives(direction)
		}
	}
}

// firstLightGuard keeps a selector from leaving a new LSP only because the other's
// light has been detected a moment sooner.
func (l *lsp) firstLightGuard(direction gmpls.Direction) time.Duration {
	if l.proven[direction] {
		return 0
	}
	return 20 * time.Millisecond
}

func (l *lsp) guard() time.Duration {
	if l == nil || l.protected == nil {
		return 0
	}
	return l.own.guardOf(l.id.Head, l.id.Tunnel.Tail)
}

// tellOtherEnd passes on how this end sees a 1+1 LSP: the tail-end always, so
// that the head-end knows the service's state, and the head-end if both switch
// together. A loss of signal is the switchover request of RFC 4872 §6.2.
func (l *lsp) tellOtherEnd() {
	direction, other := gmpls.Downstream, l.id.Head
	if l.head != nil {
		direction, other = gmpls.Upstream, l.id.Tunnel.Tail
	}
	now, receives := news{End: true}, slices.Contains(l.directions(), direction)
	if receives {
		lit := l.arrives(direction)
		l.wasLit = l.wasLit || lit || l.adopted
		now.Selected, now.Dark = l.selector.choices[direction].current == l, l.wasLit && !lit
		now.Degraded = l.engine.hardware.Degraded(l.flow(direction))
	}
	cutsChanged := l.tellsCuts(&now)
	if now == l.near && l.nearTold || l.deleting() || !receives && !cutsChanged {
		return
	}
	l.near, l.nearTold = now, true
	l.changed()
	if l.head != nil {
		l.report()
	}
	if l.head == nil || l.switchesBothEnds() || cutsChanged {
		cause := rsvp.LSPRecovered
		if now.Dark || now.Cuts[gmpls.Downstream] {
			cause = rsvp.LSPFailure
		}
		l.engine.notify(notice{to: other, cause: cause, news: now, lsps: []*lsp{l}}, nil)
	}
}
