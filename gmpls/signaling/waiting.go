package signaling

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// maxWaiting bounds each kind of message that is kept for later.
const maxWaiting = 1 << 18

// waiting has the LSPs that cannot be admitted yet, and hold nothing. Some wait
// for an adjacency (RFC 4206 §6.2). The rest are live, and wait for more of the
// node's recovery: for a link that LMP has yet to find again, for the LSP that
// they protect, or for a RecoveryPath to tell the way that they took.
type waiting struct {
	paths  map[gmpls.LSPID]delivery.Message
	setups map[gmpls.LSPID]gmpls.LSPRequest
	// adjoining has those of the paths that wait for a new adjacency.
	adjoining map[gmpls.LSPID]bool
}

func (l *lsp) mayWait(r *refusal) bool { return r.awaited || r.premature && l.recovering }

// hold keeps a Path, if there is room.
func (w *waiting) hold(id gmpls.LSPID, m delivery.Message) bool {
	if len(w.paths) >= maxWaiting {
		return false
	}
	if w.paths == nil {
		w.paths = map[gmpls.LSPID]delivery.Message{}
	}
	w.paths[id] = m
	return true
}

func (w *waiting) holdSetup(request gmpls.LSPRequest) {
	if w.setups == nil {
		w.setups = map[gmpls.LSPID]gmpls.LSPRequest{}
	}
	w.setups[request.ID] = request
}

// RetryWaiting looks again at each LSP that waits.
func (e *Engine) RetryWaiting() {
	w := e.waiting
	e.waiting = waiting{adjoining: w.adjoining}
	for _, request := range inOrder(w.setups) {
		e.Setup(request)
	}
	for _, m := range inOrder(w.paths) {
		e.dispatch(m)
	}
}

func inOrder[V any](byLSP map[gmpls.LSPID]V) []V {
	var ordered []V
	for _, id := range slices.SortedFunc(maps.Keys(byLSP), gmpls.LSPID.Compare) {
		ordered = append(ordered, byLSP[id])
	}
	return ordered
}
