package settings

import (
	"errors"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

var spanProtections = map[gmpls.LinkProtection]string{
	0: "none", gmpls.DedicatedOnePlusOne: "1+1", gmpls.DedicatedOneToOne: "1:1", gmpls.SharedProtection: "m:n",
}

// ParseProtection reads a link's protection: none, 1+1, 1:1 or m:n.
func ParseProtection(name string) (gmpls.LinkProtection, error) {
	for protection, known := range spanProtections {
		if name == known {
			return protection, nil
		}
	}
	return 0, fmt.Errorf("a link's protection is none, 1+1, 1:1 or m:n, not %q", name)
}

// ProtectionName is the inverse of ParseProtection. It is empty for any other value.
func ProtectionName(protection gmpls.LinkProtection) string { return spanProtections[protection] }

func (l Link) validateSpan() error {
	name, fibres := ProtectionName(l.Protection), len(l.Fibres)
	switch {
	case name == "":
		return fmt.Errorf("there is no span protection of type %#x", uint8(l.Protection))
	case l.WaitToRestore < 0:
		return errors.New("wait-to-restore cannot be negative")
	case l.WaitToRestore != 0 && l.Protection&(gmpls.DedicatedOneToOne|gmpls.SharedProtection) == 0:
		return errors.New("wait-to-restore needs protection 1:1 or m:n: no other returns from a spare")
	case l.Protection == 0:
		if l.Spare != 0 {
			return errors.New("spare fibres need protection")
		}
	case l.Protection == gmpls.SharedProtection:
		if l.Spare < 1 || l.Spare >= fibres {
			return fmt.Errorf("m:n needs at least one spare fibre and one working, not %d spare of %d", l.Spare, fibres)
		}
	case fibres%2 != 0:
		return fmt.Errorf("%s pairs the fibres, so it needs an even number of ports, not %d", name, fibres)
	case l.Spare != 0 && l.Spare != fibres/2:
		return fmt.Errorf("%s keeps half of the %d fibres spare, not %d", name, fibres, l.Spare)
	}
	return nil
}
