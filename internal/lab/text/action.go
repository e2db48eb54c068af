package text

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

func (p page) action(action labfile.Action) string {
	switch a := action.(type) {
	case labfile.Add:
		return fmt.Sprintf("order %s, from %s to %s", a.Order.Name, a.From.Name, a.To.Name)
	case labfile.Delete:
		return "delete " + a.Service
	case labfile.Change:
		return pick(a.Command == "", "command "+a.Command+" for ", "change ") + a.Service
	case labfile.Withdraw:
		return a.Node.Name + " asks for the deletion of " + a.Service
	case labfile.Verify:
		return "verify " + a.Link.Name
	case labfile.Drain:
		if a.Link != nil {
			return pick(a.Undo, "drain ", "undrain ") + a.Link.Name
		}
		return pick(a.Undo, "drain ", "undrain ") + a.Node.Name
	case labfile.Wait:
		return "wait " + time.Duration(a).String()
	case labfile.Together:
		return p.together(a)
	}
	return fault(action)
}

var disks = map[labfile.Disk]string{labfile.DiskLost: ", without its disk", labfile.DiskOld: ", from an old copy of its disk"}

func fault(action labfile.Action) string {
	switch a := action.(type) {
	case labfile.Cut:
		return "cut " + fibres(a.Fibres)
	case labfile.Repair:
		return "repair " + fibres(a.Fibres)
	case labfile.Swap:
		return fmt.Sprintf("swap %s and %s at %s", a.Ports[0], a.Ports[1], a.Node.Name)
	case labfile.Crash:
		return "crash the controller of " + a.Node.Name
	case labfile.Restart:
		return "restart the controller of " + a.Node.Name + disks[a.Disk]
	case labfile.Backup:
		return "back up the disk of " + a.Node.Name
	case labfile.Power:
		return pick(a.On, "power off ", "power on ") + a.Node.Name
	case labfile.Isolate:
		return a.Node.Name + pick(a.Undo, " loses", " rejoins") + " the control network"
	case labfile.ControlLoss:
		return fmt.Sprintf("the control network loses %.4g%% of its packets", 100*float64(a))
	case labfile.Refuse:
		return "the switch of " + a.Node.Name + pick(a.Undo, " refuses", " accepts") + " new cross-connects"
	}
	return fmt.Sprint(action)
}

// pick returns the second text if so, and else the first.
func pick(so bool, first, second string) string {
	if so {
		return second
	}
	return first
}

func (p page) together(actions labfile.Together) string {
	if len(actions) > mostParts && !p.All {
		return "at one instant, " + sumUpActions(actions)
	}
	parts := make([]string, len(actions))
	for i, part := range actions {
		parts[i] = p.action(part)
	}
	return "at one instant: " + strings.Join(parts, "; ")
}

func fibres(f labfile.Fibres) string {
	names := make([]string, len(f.Links))
	for i, link := range f.Links {
		names[i] = cmp.Or(string(f.Port), link.Name)
	}
	if f.From != nil {
		return names[0] + ", the fibre from " + f.From.Name + " only"
	}
	return strings.Join(names, ", ")
}
