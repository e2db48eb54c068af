package rsvp

import (
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ProtectionSubobject returns the step of a secondary route that gives the
// PROTECTION of its recovery LSP (RFC 4873 §4.1.1). Encode refuses it if the
// protection does not fit its format.
func ProtectionSubobject(p Protection) Subobject {
	var w writer
	if w.protection(&p); w.err != nil {
		return Subobject{Type: SubobjectProtection}
	}
	// A reserved byte stands where the object has its class.
	return Subobject{Type: SubobjectProtection, Body: "\x00" + string(w.buf[objectHeaderLen-1:])}
}

// Protection returns what a protection subobject holds, or false if this is
// none, or one that cannot be read.
func (s Subobject) Protection() (Protection, bool) {
	if s.Type != SubobjectProtection || len(s.Body) < 2 {
		return Protection{}, false
	}
	p, err := parseProtection(Object{Class: ClassProtection, CType: s.Body[1], Body: s.Body[2:]})
	if err != nil {
		return Protection{}, false
	}
	return *p, true
}

// srlgsPerSubobject is as many as a length of one byte allows.
const srlgsPerSubobject = (math.MaxUint8 - 4) / 4

// SRLGSubobjects records the SRLGs of one direction of a link (RFC 8001 §4.2),
// in as many subobjects as they need.
func SRLGSubobjects(srlgs []gmpls.SRLG, upstream bool) Route {
	var route Route
	for chunk := range slices.Chunk(srlgs, srlgsPerSubobject) {
		var w writer
		w.bytes(0, 0)
		for _, srlg := range chunk {
			w.words(uint32(srlg))
		}
		route = append(route, Subobject{Type: SubobjectSRLG, Upstream: upstream, Body: string(w.buf)})
	}
	return route
}

// SRLGs returns what an SRLG subobject of a recorded route lists, and nothing
// for any other. Upstream gives their direction.
func (s Subobject) SRLGs() []gmpls.SRLG {
	if s.Type != SubobjectSRLG {
		return nil
	}
	var srlgs []gmpls.SRLG
	for i := 2; i+4 <= len(s.Body); i += 4 {
		srlgs = append(srlgs, gmpls.SRLG(uint32At(s.Body, i)))
	}
	return srlgs
}
