package signaling

import (
	"encoding/binary"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// Our vendor-private object has a class that other implementations pass on
// unread, and begins with the enterprise number that RFC 5612 sets aside.
const (
	privateClass      rsvp.Class = 252
	privateEnterprise            = 32473
	privateHeader                = 12
)

// private is what no standard object carries:
//
//	enterprise number (32 bits)
//	epoch (32)
//	head-end's client port (16), length of the note (16)
//	note, padded to whole words
type private struct {
	// epoch makes the Path of a restarted head-end news to every node.
	epoch    rsvp.Epoch
	fromPort gmpls.ClientPort
	note     string
}

func (p private) object() rsvp.Object {
	b := make([]byte, 0, privateHeader+len(p.note)+3)
	b = binary.BigEndian.AppendUint32(b, privateEnterprise)
	b = binary.BigEndian.AppendUint32(b, uint32(p.epoch))
	b = binary.BigEndian.AppendUint16(b, uint16(p.fromPort))
	b = binary.BigEndian.AppendUint16(b, uint16(len(p.note)))
	b = append(b, p.note...)
	b = append(b, make([]byte, -len(b)&3)...)
	return rsvp.Object{Class: privateClass, CType: 1, Body: string(b)}
}

func findPrivate(path *rsvp.Path) (private, bool) {
	for _, o := range path.Forward {
		if o.Class != privateClass || o.CType != 1 || len(o.Body) < privateHeader {
			continue
		}
		b := []byte(o.Body[:privateHeader])
		end := privateHeader + int(binary.BigEndian.Uint16(b[10:]))
		if binary.BigEndian.Uint32(b) == privateEnterprise && end <= len(o.Body) {
			return private{
				epoch:    rsvp.Epoch(binary.BigEndian.Uint32(b[4:])),
				fromPort: gmpls.ClientPort(binary.BigEndian.Uint16(b[8:])),
				note:     o.Body[privateHeader:end],
			}, true
		}
	}
	return private{}, false
}
