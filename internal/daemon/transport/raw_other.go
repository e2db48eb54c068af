//go:build !linux

package transport

import "errors"

// NewRaw is for Linux alone.
func NewRaw() (*Transport, error) {
	return nil, errors.New("raw IP needs Linux: use the UDP transport here")
}
