//go:build !linux

package live

import (
	"errors"
	"syscall"
)

func childAttributes() *syscall.SysProcAttr { return nil }

// reservePorts refuses, as only Linux can hold a port for a child, and end the
// child with its parent.
func (l *Lab) reservePorts(*member) error {
	return errors.New("daemons in processes of their own need Linux")
}
