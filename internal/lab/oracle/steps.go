package oracle

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// longestLag is the most that a switch may lag and still count as working.
const longestLag = 5 * time.Second

// note records what a step is about to do.
func (o *Oracle) note(action labfile.Action) {
	switch a := action.(type) {
	case labfile.Together:
		for _, part := range a {
			o.note(part)
		}
	case labfile.MendAll:
		o.noteAllRepaired()
	case labfile.Withdraw:
		if s := o.named(a.Service); s != nil {
			s.withdrawn = true
		}
	case labfile.Drain:
		if a.Node != nil {
			o.nodeOf[a.Node].drained = !a.Undo
		} else {
			o.linkOf[a.Link].drained = !a.Undo
		}
	default:
		o.noteFibres(action)
		o.noteSwitch(action)
		o.noteController(action)
		o.control.note(action, o.now())
	}
}

func (p *plant) noteFibres(action labfile.Action) {
	switch a := action.(type) {
	case labfile.Cut:
		p.each(a.Fibres, func(f *fibre) {
			if !f.cut {
				f.cut, f.cutAt = true, p.now()
			}
		})
	case labfile.Degrade:
		p.each(a.Fibres, func(f *fibre) { f.degraded = true })
	case labfile.Repair:
		p.each(a.Fibres, func(f *fibre) { f.cut, f.degraded = false, false })
	case labfile.Swap:
		n := p.nodeOf[a.Node]
		n.outgoing[a.Ports[0]], n.outgoing[a.Ports[1]] = n.outgoing[a.Ports[1]], n.outgoing[a.Ports[0]]
		for _, port := range a.Ports {
			f := n.outgoing[port]
			f.reverse.toPort = port
			f.swapped, f.reverse.swapped, f.cutAt, f.reverse.cutAt = true, true, p.now(), p.now()
		}
	}
}

func (p *plant) each(fibres labfile.Fibres, do func(*fibre)) {
	for _, described := range fibres.Links {
		for i, pair := range p.linkOf[described].pairs {
			for end, f := range pair {
				if (fibres.Port == "" || fibres.Port == described.Ports[i]) && (fibres.From == nil || fibres.From == described.Ends[end]) {
					do(f)
				}
			}
		}
	}
}

func (p *plant) noteSwitch(action labfile.Action) {
	switch a := action.(type) {
	case labfile.Refuse:
		p.set(p.nodeOf[a.Node], refusing, !a.Undo)
	case labfile.Disconnect:
		p.set(p.nodeOf[a.Node], disconnected, !a.Undo)
	case labfile.LoseReplies:
		p.set(p.nodeOf[a.Node], losingReplies, a.Count > 0)
	case labfile.Lag:
		p.slowest = max(p.slowest, a.Node.SwitchTime+a.By)
		p.set(p.nodeOf[a.Node], stalled, a.By > longestLag)
	case labfile.Reboot:
		n := p.nodeOf[a.Node]
		n.wipedAt, n.troubledAt = p.now(), p.now()
	case labfile.ByHand:
		if n := p.nodeOf[a.Node]; !a.Loop {
			n.tamperedAt[a.Port], n.troubledAt = p.now(), p.now()
		}
	}
}

func (o *Oracle) noteController(action labfile.Action) {
	switch a := action.(type) {
	case labfile.Isolate:
		o.set(o.nodeOf[a.Node], isolated, !a.Undo)
	case labfile.Crash:
		o.stop(o.nodeOf[a.Node])
	case labfile.Power:
		if n := o.nodeOf[a.Node]; a.On {
			o.set(n, stopped, false)
		} else {
			o.stop(n)
			n.wipedAt = o.now()
		}
	case labfile.Backup:
		o.nodeOf[a.Node].backUp()
	case labfile.Restart:
		n := o.nodeOf[a.Node]
		o.stop(n)
		o.set(n, stopped, false)
		if a.Disk != labfile.DiskKept {
			o.loseDisk(n, a.Disk)
		}
	}
}

func (c *controlNetwork) note(action labfile.Action, now instant) {
	before := *c
	switch a := action.(type) {
	case labfile.ControlLoss:
		c.loss = float64(a)
	case labfile.ControlDelay:
		c.delay = time.Duration(a)
	case labfile.ControlJitter:
		c.jitter = time.Duration(a)
	case labfile.ControlMTU:
		c.mtu = int(a)
	case labfile.MendAll:
		c.loss, c.delay, c.jitter, c.mtu = 0, 0, 0, 0
	}
	// Duplicates, and routes that reach only neighbours, must cost nothing.
	if *c != before {
		c.troubledAt, c.longest = now, max(c.longest, c.delay+c.jitter)
	}
}

func (p *plant) noteAllRepaired() {
	p.control.note(labfile.MendAll{}, p.now())
	for _, n := range p.nodes {
		n.drained = false
		p.set(n, n.trouble, false)
		for _, f := range n.outgoing {
			f.cut, f.degraded, f.link.drained = false, false, false
		}
	}
}

func (p *plant) set(n *node, t trouble, present bool) {
	before := n.trouble
	if n.trouble &^= t; present {
		n.trouble |= t
	}
	if n.trouble != before {
		n.troubledAt = p.now()
	}
}

func (n *node) backUp() {
	n.backedUpDrains = nil
	if n.drained {
		n.backedUpDrains = append(n.backedUpDrains, &n.drained)
	}
	for _, l := range n.links {
		if l.drained {
			n.backedUpDrains = append(n.backedUpDrains, &l.drained)
		}
	}
}

// tamperedSince reports whether the cross-connects to a port have been lost since then.
func (n *node) tamperedSince(port gmpls.Port, since instant) bool {
	at, tampered := n.tamperedAt[port]
	return n.wipedAt >= since || tampered && at >= since
}
