package northbound

import (
	"maps"

	"github.com/openconfig/ygot/ygot"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
)

// maxUnshown bounds what the next reader has to catch up on.
const maxUnshown = 4096

// traffic is the view's LSPs and cross-connects. They are most of what changes
// and are seldom read, so a change goes into the tree only for a reader.
type traffic struct {
	// lsps are by their keys, and crossConnects by the keys of their outputs.
	lsps          map[string]*signaling.LSPStatus
	crossConnects map[string]*node.CrossConnect

	unshownLSPs          map[gmpls.LSPID]*signaling.LSPStatus
	unshownCrossConnects map[gmpls.Endpoint]*node.CrossConnect
	// followers counts the watchers that cover either.
	followers int
}

func newTraffic() traffic {
	return traffic{
		lsps: map[string]*signaling.LSPStatus{}, crossConnects: map[string]*node.CrossConnect{},
		unshownLSPs: map[gmpls.LSPID]*signaling.LSPStatus{}, unshownCrossConnects: map[gmpls.Endpoint]*node.CrossConnect{},
	}
}

func (v *view) noteTraffic(changes node.Changes) {
	for id, lsp := range changes.LSPs {
		mark(v.setups.lsps, id, lsp != nil && lsp.State == gmpls.LSPSettingUp)
	}
	maps.Copy(v.unshownLSPs, changes.LSPs)
	maps.Copy(v.unshownCrossConnects, changes.CrossConnects)
	if v.followers > 0 || len(v.unshownLSPs)+len(v.unshownCrossConnects) > maxUnshown {
		v.showTraffic()
	}
}

func (v *view) showTraffic() {
	for id, lsp := range v.unshownLSPs {
		key := render.LSPKey(id)
		if v.lsps[key] = lsp; lsp == nil {
			delete(v.lsps, key)
		}
		v.put(lspSchema, key, lsp != nil, func() ygot.GoStruct { return render.LSP(v.self.ID, lsp, v.ted.name) })
	}
	// Removals come first, since another container in the same slots has the same key.
	for _, exists := range []bool{false, true} {
		for output, x := range v.unshownCrossConnects {
			if exists == (x != nil) {
				v.putCrossConnect(render.EndpointKey(output), x)
			}
		}
	}
	clear(v.unshownLSPs)
	clear(v.unshownCrossConnects)
}

func (v *view) putCrossConnect(key string, x *node.CrossConnect) {
	if v.crossConnects[key] = x; x == nil {
		delete(v.crossConnects, key)
	}
	v.put(crossConnectSchema, key, x != nil, func() ygot.GoStruct { return render.CrossConnect(x) })
}

// Traffic counts the LSPs and the cross-connects that have been published.
func (s *Server) Traffic() (lsps, crossConnects int) {
	v := s.view
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.showTraffic()
	return len(v.lsps), len(v.crossConnects)
}

// lsp returns the LSP that has a key, or nil.
func (v *view) lsp(key string) *signaling.LSPStatus {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.showTraffic()
	return v.lsps[key]
}
