package labfile

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
)

// Degrade adds loss to fibres, until their Repair.
type Degrade struct {
	Fibres
	DB float64
}

// ControlDelay is added to each control packet's journey from now on.
type ControlDelay time.Duration

// ControlJitter is the most that is added at random, so that packets overtake.
type ControlJitter time.Duration

// ControlDuplicates is the share of control packets that arrive twice.
type ControlDuplicates float64

// ControlMTU is the largest payload that the control network carries, in bytes.
// Zero is no limit.
type ControlMTU int

// ControlReach says how far the control network's IP routes reach.
type ControlReach string

// With ReachNeighbours, a packet to any node but an adjacent one is lost.
const (
	ReachAll        ControlReach = "all"
	ReachNeighbours ControlReach = "neighbours"
)

// Lag has a switch take so much longer over each batch.
type Lag struct {
	Node *Node
	By   time.Duration
}

// LoseReplies has a switch carry out so many batches without answering.
type LoseReplies struct {
	Node  *Node
	Count int
}

// Disconnect parts a switch from its controller, or with Undo ends that.
type Disconnect struct {
	Node *Node
	Undo bool
}

// Reboot has a switch come back empty, while its controller runs on.
type Reboot struct{ Node *Node }

// ByHand is a change at a switch's console. It removes each cross-connect that
// leaves by the port or, with Loop, sends one idle channel of it straight back.
type ByHand struct {
	Node *Node
	Port gmpls.Port
	Loop bool
}

// Unloop removes the loops that were made by hand at a switch.
type Unloop struct{ Node *Node }

// MendAll ends every fault and every drain.
type MendAll struct{}

// DeleteAll removes every service.
type DeleteAll struct{}

// Hurried is an action after which the next comes in a set time, quiet or not.
type Hurried struct {
	Action
	NextIn time.Duration
}

func (Degrade) action()           {}
func (ControlDelay) action()      {}
func (ControlJitter) action()     {}
func (ControlDuplicates) action() {}
func (ControlMTU) action()        {}
func (ControlReach) action()      {}
func (Lag) action()               {}
func (LoseReplies) action()       {}
func (Disconnect) action()        {}
func (Reboot) action()            {}
func (ByHand) action()            {}
func (Unloop) action()            {}
func (MendAll) action()           {}
func (DeleteAll) action()         {}

var readDelay = document.Duration(time.Minute)

func (r *reader) degrade(v *document.Value) (_ Action, err error) {
	var d Degrade
	d.Fibres, err = r.fibresWith(v, "a degrade", document.Keys{
		"db": document.Into(&d.DB, document.Number(0.1, 100, document.Units{"db": 1})),
	})
	return d, cmp.Or(err, v.Require("a degrade", "db"))
}

func controlDelay(v *document.Value) (Action, error) {
	d, err := readDelay(v)
	return ControlDelay(d), err
}

func controlJitter(v *document.Value) (Action, error) {
	d, err := readDelay(v)
	return ControlJitter(d), err
}

func controlDuplicates(v *document.Value) (Action, error) {
	share, err := document.Number(0, 1, nil)(v)
	return ControlDuplicates(share), err
}

func controlMTU(v *document.Value) (Action, error) {
	bytes, err := document.Whole(0, math.MaxUint16)(v)
	return ControlMTU(bytes), err
}

func controlReach(v *document.Value) (Action, error) {
	word, err := document.Keyword([]string{string(ReachNeighbours), string(ReachAll)})(v)
	return ControlReach(word), err
}

// atNode reads a mapping of a node and one more key.
func (r *reader) atNode(v *document.Value, what, key string, read func(*document.Value) error) (n *Node, err error) {
	err = v.Mapping(what, document.Keys{"node": document.Into(&n, r.knownNode), key: read})
	return n, cmp.Or(err, v.Require(what, "node", key))
}

func (r *reader) lag(v *document.Value) (_ Action, err error) {
	var lag Lag
	lag.Node, err = r.atNode(v, "a lag", "by", document.Into(&lag.By, readDelay))
	return lag, err
}

func (r *reader) loseReplies(v *document.Value) (_ Action, err error) {
	var lose LoseReplies
	lose.Node, err = r.atNode(v, "lose-replies", "count", document.Into(&lose.Count, document.Whole(0, math.MaxInt32)))
	return lose, err
}

func (r *reader) disconnect(undo bool) actionReader {
	return func(v *document.Value) (Action, error) {
		n, err := r.knownNode(v)
		return Disconnect{n, undo}, err
	}
}

func (r *reader) reboot(v *document.Value) (Action, error) {
	n, err := r.knownNode(v)
	return Reboot{n}, err
}

func (r *reader) byHand(loop bool) actionReader {
	return func(v *document.Value) (Action, error) {
		var port string
		n, err := r.atNode(v, "a change by hand", "port", document.Into(&port, document.Name))
		if link := r.ports[gmpls.Port(port)]; err == nil && (link == nil || !slices.Contains(link.Ends[:], n)) {
			err = v.Get("port").Errorf("%s has no line port %q", n.Name, port)
		}
		return ByHand{n, gmpls.Port(port), loop}, err
	}
}

func (r *reader) unloop(v *document.Value) (Action, error) {
	n, err := r.knownNode(v)
	return Unloop{n}, err
}

func (r *reader) mendAll(v *document.Value) (Action, error) {
	clear(r.stopped)
	return MendAll{}, readTrue(v)
}

func (r *reader) deleteAll(v *document.Value) (Action, error) {
	err := readTrue(v)
	for _, name := range slices.Sorted(maps.Keys(r.services)) {
		err = cmp.Or(err, r.checkRunning(v, r.services[name].From))
		r.deleted[name] = v.Line
	}
	clear(r.services)
	return DeleteAll{}, err
}

func readTrue(v *document.Value) error {
	so, err := document.Bool(v)
	if err == nil && !so {
		err = v.Errorf("this step can only be true: leave it out instead")
	}
	return err
}

// hurry reads the key that may stand beside an action.
func hurry(action Action, nextIn *document.Value) (Action, error) {
	switch action.(type) {
	case Wait, Expect, Snapshot, Note:
		return nil, nextIn.Errorf("next-in needs a step that does something to the network")
	}
	d, err := readDelay(nextIn)
	return Hurried{action, d}, err
}
