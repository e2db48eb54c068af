package rsvp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

var errUnknownCType = errors.New("unknown C-Type")

// expect checks that the object has the C-Type and a body of the size.
func (o Object) expect(cType uint8, size int) error {
	err := o.expectAtLeast(cType, size)
	if err == nil && len(o.Body) != size {
		return o.wrongSize()
	}
	return err
}

func (o Object) expectAtLeast(cType uint8, size int) error {
	if o.CType != cType {
		return errUnknownCType
	}
	if len(o.Body) < size || len(o.Body)%4 != 0 {
		return o.wrongSize()
	}
	return nil
}

func (o Object) wrongSize() error {
	return fmt.Errorf("a body of %d bytes is the wrong size", len(o.Body))
}

// fits reports whether a length field is in whole words and within bounds.
func fits(length, least, most int) bool { return length >= least && length <= most && length%4 == 0 }

// padded rounds a length up to whole words.
func padded(length int) int { return (length + 3) &^ 3 }

func uint16At(s string, i int) uint16 { return uint16(s[i])<<8 | uint16(s[i+1]) }

func uint32At(s string, i int) uint32 { return uint32(uint16At(s, i))<<16 | uint32(uint16At(s, i+2)) }

func nodeAt(s string, i int) gmpls.NodeID { return gmpls.NodeID(uint32At(s, i)) }

func linkEndAt(s string, i int) gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: nodeAt(s, i), Link: gmpls.LinkID(uint32At(s, i+4))}
}

// bit returns the mask if on, and otherwise zero.
func bit(on bool, mask uint32) uint32 {
	if on {
		return mask
	}
	return 0
}

func nameOr(name, kind string, number int) string {
	if name == "" {
		return kind + " " + strconv.Itoa(number)
	}
	return name
}

// when returns the formatted text if on, and otherwise nothing.
func when(on bool, format string, args ...any) string {
	if on {
		return fmt.Sprintf(format, args...)
	}
	return ""
}

// phrase joins the parts that are not empty.
func phrase(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

type flagName struct {
	mask uint32
	name string
}

// flagNames names the flags that are set, and shows the rest in hexadecimal.
func flagNames(flags uint32, names ...flagName) string {
	var parts []string
	for _, n := range names {
		if flags&n.mask != 0 {
			parts, flags = append(parts, n.name), flags&^n.mask
		}
	}
	return phrase(append(parts, when(flags != 0, "flags %#x", flags))...)
}
