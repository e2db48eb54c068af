package wire

import (
	"errors"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Options is a set of optional capabilities (RFC 2328 §A.2).
type Options uint8

// The options that matter to a router in an ordinary area.
const (
	OptionExternal Options = 0x02 // the E-bit: the area is not a stub
	OptionOpaque   Options = 0x40 // the O-bit of RFC 5250 §A.1
)

func parseBody(t PacketType, b []byte) (Body, error) {
	switch t {
	case TypeHello:
		return parseHello(b)
	case TypeDescription:
		return parseDescription(b)
	case TypeRequest:
		return parseRequest(b)
	case TypeUpdate:
		return parseUpdate(b)
	case TypeAcknowledgement:
		headers, err := parseList(b, 0, LSAHeaderSize, parseHeader)
		return &Acknowledgement{Headers: headers}, err
	}
	return nil, errors.New("no such type")
}

// parseList reads the items of one size that follow a fixed part.
func parseList[T any](b []byte, fixed, size int, parse func([]byte) T) ([]T, error) {
	if len(b) < fixed || (len(b)-fixed)%size != 0 {
		return nil, fmt.Errorf("length is %d, not %d and a multiple of %d", len(b), fixed, size)
	}
	if b = b[fixed:]; len(b) == 0 {
		return nil, nil
	}
	items := make([]T, len(b)/size)
	for i := range items {
		items[i] = parse(b[i*size:])
	}
	return items, nil
}

func parseWord[T ~uint32](b []byte) T { return T(be.Uint32(b)) }

func appendWords[T ~uint32](b []byte, words ...T) []byte {
	for _, word := range words {
		b = be.AppendUint32(b, uint32(word))
	}
	return b
}

// Hello finds and keeps neighbours (RFC 2328 §A.3.2).
type Hello struct {
	Mask         uint32
	HelloSeconds uint16
	Options      Options
	Priority     uint8
	DeadSeconds  uint32
	Designated   uint32 // interface address of the designated router
	Backup       uint32 // and of its backup
	Neighbours   []gmpls.NodeID
}

const helloSize = 20

// Type returns TypeHello.
func (*Hello) Type() PacketType { return TypeHello }

func parseHello(b []byte) (*Hello, error) {
	neighbours, err := parseList(b, helloSize, 4, parseWord[gmpls.NodeID])
	if err != nil {
		return nil, err
	}
	return &Hello{
		Mask: be.Uint32(b), HelloSeconds: be.Uint16(b[4:]), Options: Options(b[6]), Priority: b[7],
		DeadSeconds: be.Uint32(b[8:]), Designated: be.Uint32(b[12:]), Backup: be.Uint32(b[16:]),
		Neighbours: neighbours,
	}, nil
}

func (h *Hello) size() int { return helloSize + 4*len(h.Neighbours) }

func (h *Hello) appendTo(b []byte) []byte {
	b = be.AppendUint32(b, h.Mask)
	b = be.AppendUint16(b, h.HelloSeconds)
	b = append(b, byte(h.Options), h.Priority)
	b = appendWords(b, h.DeadSeconds, h.Designated, h.Backup)
	return appendWords(b, h.Neighbours...)
}

// DescriptionFlags place a Description in its exchange.
type DescriptionFlags uint8

// The MS, M and I bits.
const (
	FlagMaster DescriptionFlags = 1 << iota
	FlagMore
	FlagInit
)

// Description is a Database Description (RFC 2328 §A.3.3).
type Description struct {
	MTU      uint16
	Options  Options
	Flags    DescriptionFlags
	Sequence uint32
	Headers  []Header
}

// Type returns TypeDescription.
func (*Description) Type() PacketType { return TypeDescription }

func parseDescription(b []byte) (*Description, error) {
	headers, err := parseList(b, DescriptionSize, LSAHeaderSize, parseHeader)
	if err != nil {
		return nil, err
	}
	return &Description{
		MTU: be.Uint16(b), Options: Options(b[2]), Flags: DescriptionFlags(b[3]),
		Sequence: be.Uint32(b[4:]), Headers: headers,
	}, nil
}

func (d *Description) size() int { return DescriptionSize + LSAHeaderSize*len(d.Headers) }

func (d *Description) appendTo(b []byte) []byte {
	b = be.AppendUint16(b, d.MTU)
	b = append(b, byte(d.Options), byte(d.Flags))
	b = be.AppendUint32(b, d.Sequence)
	return appendHeaders(b, d.Headers...)
}

// Request is a Link State Request (RFC 2328 §A.3.4).
type Request struct{ Keys []Key }

// Type returns TypeRequest.
func (*Request) Type() PacketType { return TypeRequest }

func parseRequest(b []byte) (*Request, error) {
	var widest uint32
	keys, err := parseList(b, 0, RequestSize, func(b []byte) Key {
		widest = max(widest, be.Uint32(b))
		return parseKey(b)
	})
	if widest > math.MaxUint8 {
		return nil, fmt.Errorf("no LSA can have type %d", widest)
	}
	return &Request{Keys: keys}, err
}

func (r *Request) size() int { return RequestSize * len(r.Keys) }

func (r *Request) appendTo(b []byte) []byte {
	for _, k := range r.Keys {
		b = appendWords(b, uint32(k.Type), k.ID, uint32(k.Advertiser))
	}
	return b
}

// Update is a Link State Update (RFC 2328 §A.3.5).
type Update struct{ LSAs []LSA }

// Type returns TypeUpdate.
func (*Update) Type() PacketType { return TypeUpdate }

func parseUpdate(b []byte) (*Update, error) {
	if len(b) < UpdateSize {
		return nil, errors.New("the number of LSAs is missing")
	}
	count, b := be.Uint32(b), b[UpdateSize:]
	if count > uint32(len(b)/LSAHeaderSize) {
		return nil, fmt.Errorf("%d LSAs cannot fit in %d bytes", count, len(b))
	}
	u := &Update{LSAs: make([]LSA, count)}
	for i := range u.LSAs {
		if len(b) < LSAHeaderSize {
			return nil, fmt.Errorf("LSA %d of %d is cut short", i+1, count)
		}
		length := int(be.Uint16(b[lengthOffset:]))
		if length < LSAHeaderSize || length > len(b) {
			return nil, fmt.Errorf("LSA %d gives its length as %d, with %d bytes left", i+1, length, len(b))
		}
		u.LSAs[i], b = LSA(b[:length:length]), b[length:]
	}
	if len(b) > 0 {
		return nil, fmt.Errorf("%d bytes follow the last LSA", len(b))
	}
	return u, nil
}

func (u *Update) size() int {
	size := UpdateSize
	for _, l := range u.LSAs {
		size += len(l)
	}
	return size
}

func (u *Update) appendTo(b []byte) []byte {
	b = be.AppendUint32(b, uint32(len(u.LSAs)))
	for _, l := range u.LSAs {
		b = append(b, l...)
	}
	return b
}

// Acknowledgement is a Link State Acknowledgment (RFC 2328 §A.3.6).
type Acknowledgement struct{ Headers []Header }

// Type returns TypeAcknowledgement.
func (*Acknowledgement) Type() PacketType { return TypeAcknowledgement }

func (a *Acknowledgement) size() int { return LSAHeaderSize * len(a.Headers) }

func (a *Acknowledgement) appendTo(b []byte) []byte { return appendHeaders(b, a.Headers...) }
