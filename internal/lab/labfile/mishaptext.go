package labfile

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// These put the actions of mishap.go as the timeline tells them.

func (d Degrade) String() string {
	names := make([]string, len(d.Links))
	for i, link := range d.Links {
		names[i] = cmp.Or(string(d.Port), link.Name)
	}
	text := fmt.Sprintf("degrade %s by %g dB", strings.Join(names, ", "), d.DB)
	if d.From != nil {
		text += ", the fibre from " + d.From.Name + " only"
	}
	return text
}

func (d ControlDelay) String() string {
	return fmt.Sprintf("the control network delays each packet by %v", time.Duration(d))
}

func (j ControlJitter) String() string {
	return fmt.Sprintf("the control network delays packets at random by up to %v", time.Duration(j))
}

func (d ControlDuplicates) String() string {
	return fmt.Sprintf("the control network duplicates %.4g%% of its packets", 100*float64(d))
}

func (m ControlMTU) String() string {
	if m == 0 {
		return "the control network carries packets of any size"
	}
	return fmt.Sprintf("the control network drops packets of more than %d bytes", int(m))
}

func (r ControlReach) String() string {
	if r == ReachNeighbours {
		return "the control network reaches only neighbours"
	}
	return "the control network reaches all nodes"
}

func (l Lag) String() string { return fmt.Sprintf("the switch of %s lags by %v", l.Node.Name, l.By) }

func (l LoseReplies) String() string {
	return fmt.Sprintf("the switch of %s will lose %d of its replies", l.Node.Name, l.Count)
}

func (d Disconnect) String() string {
	if d.Undo {
		return "the switch of " + d.Node.Name + " takes connections again"
	}
	return "the switch of " + d.Node.Name + " drops its connection"
}

func (r Reboot) String() string { return "reboot the switch of " + r.Node.Name }

func (b ByHand) String() string {
	if b.Loop {
		return fmt.Sprintf("loop an idle channel of %s at %s by hand", b.Port, b.Node.Name)
	}
	return fmt.Sprintf("remove the cross-connects to %s at %s by hand", b.Port, b.Node.Name)
}

func (u Unloop) String() string { return "remove the loops at " + u.Node.Name }

func (MendAll) String() string { return "mend everything" }

func (DeleteAll) String() string { return "delete every service" }
