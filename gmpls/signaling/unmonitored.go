package signaling

import "github.com/gmplsd/gmplsd/gmpls"

// A selector goes by its own switch's alarms. Where the switch has no reading of
// a signal, as when its ports have no channel monitors, it goes by the faults that
// have been notified instead. Those reach only the head-end, which passes them on
// to a tail-end that has said that it has no reading.

// arrives reports whether the LSP's signal comes in here, as far as anyone knows.
func (l *lsp) arrives(direction gmpls.Direction) bool {
	if !l.unmonitored(direction) {
		return l.engine.hardware.Signal(l.flow(direction)) == gmpls.SignalOK
	}
	return l.isConnected() && !l.knownCut(direction)
}

func (l *lsp) unmonitored(direction gmpls.Direction) bool {
	return l.engine.hardware.Signal(l.flow(direction)) == gmpls.SignalUnknown
}

func (l *lsp) knownCut(direction gmpls.Direction) bool {
	if l.head != nil {
		return l.head.faults.sum().Cuts[direction]
	}
	return l.far.End && l.far.Cuts[direction]
}

// tellsCuts adds to what an end says of a 1+1 LSP: the tail-end that it has no
// reading, and the head-end then whether the route is cut. It reports whether the
// head-end must pass that on. The notification has no field to spare, so at an end
// Busy stands for having no reading.
func (l *lsp) tellsCuts(now *news) bool {
	if l.head == nil {
		now.Busy = l.unmonitored(gmpls.Downstream)
		return false
	}
	now.Cuts[gmpls.Downstream] = l.far.End && l.far.Busy && l.knownCut(gmpls.Downstream)
	return now.Cuts != l.near.Cuts
}

// reselect follows a change in the faults that the head-end knows of.
func (l *lsp) reselect() {
	if l.selector != nil && l.alive() && (l.far.Busy || l.unmonitored(gmpls.Upstream)) {
		l.selector.apply()
	}
}
