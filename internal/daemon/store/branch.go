package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// The layout of a bbolt page: a header, and then elements that point at their keys.
const (
	pageHeader, pageElement = 16, 16
	branchFlag              = 1
)

// checkBranch finds a key in a branch page that is not its child's first. Reading
// does not notice that, but a write would then enter the child twice.
func checkBranch(file []byte, id, pageSize int) error {
	page := file[id*pageSize:]
	for i := range int(binary.NativeEndian.Uint16(page[10:])) {
		element := page[pageHeader+i*pageElement:]
		child := file[binary.NativeEndian.Uint64(element[8:])*uint64(pageSize):]
		first := child[pageHeader:]
		skip := 4 // A leaf's element begins with its flags.
		if binary.NativeEndian.Uint16(child[8:])&branchFlag != 0 {
			skip = 0
		}
		if !bytes.Equal(keyOf(element, 0), keyOf(first, skip)) {
			return fmt.Errorf("%w (page %d has a wrong key)", ErrDamaged, id)
		}
	}
	return nil
}

func keyOf(element []byte, skip int) []byte {
	return element[binary.NativeEndian.Uint32(element[skip:]):][:binary.NativeEndian.Uint32(element[skip+4:])]
}
