package decode

import "github.com/gmplsd/gmplsd/lmp/wire"

func describeLMP(packet []byte) description {
	messageType := wire.PeekType(packet)
	m, err := wire.Parse(packet)
	d := description{messageType: int(messageType), name: messageType.String(), summary: m.Flags.String(), err: err}
	for _, o := range m.Objects {
		d.contents = append(d.contents, item{Text: o.String()})
	}
	return d
}
