package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/internal/laser"
	"github.com/gmplsd/gmplsd/gmpls"
)

// TransponderModel translates between lasers and the data of one kind of
// transponder. Like a Model, it does no I/O and keeps no state.
type TransponderModel interface {
	// Layout has the optical channels as Connections, and what else is read as Extras.
	Layout() Layout
	// Lasers reads every optical channel, by the device's name for it.
	Lasers(tree *datatree.Node) map[string]Laser
	// Tune returns the nodes to merge so that a channel has a setting. It leaves
	// out all that the tree has already.
	Tune(tree *datatree.Node, channel string, to LaserSetting) []*datatree.Node
}

// LaserSetting is what an optical channel is to do.
type LaserSetting struct {
	// Frequency is zero for a channel that is out of use.
	Frequency gmpls.Frequency
	// Sends is false for one that only receives.
	Sends bool
	// TargetPower, in dBm, and Mode are left as they are if nil.
	TargetPower *float64
	Mode        *uint16
}

// Laser is what the state of an optical channel shows.
type Laser struct {
	// Frequency is zero, and each pointer nil, if the device does not say.
	Frequency gmpls.Frequency
	Mode      *uint16
	// Switch says how the laser is turned on and off, and is empty if it cannot be.
	Switch string
	// Dark is set if the laser is known to be off, or to give no light yet.
	Dark       bool
	ErrorRatio *float64
}

// OpticalChannel is the line side of the transponder at one client port.
type OpticalChannel struct {
	// Name is the device's.
	Name string
	// TargetPower, in dBm, is left as it is if nil.
	TargetPower *float64
	// Modes has the operational mode for each width of slot. That for width zero
	// serves any other. With none, the mode is left as it is.
	Modes map[gmpls.Frequency]uint16
	// DegradeRatio is the pre-FEC bit error ratio from which the signal is
	// degraded. The default is 0.01.
	DegradeRatio float64
}

const defaultDegradeRatio = 0.01

func (c OpticalChannel) settingFor(need laser.Need) (LaserSetting, error) {
	if need.Spectrum.IsZero() {
		return LaserSetting{}, nil
	}
	setting := LaserSetting{Frequency: need.Spectrum.Centre(), Sends: need.Sends, TargetPower: c.TargetPower}
	for _, width := range []gmpls.Frequency{need.Spectrum.Width(), 0} {
		if mode, given := c.Modes[width]; given {
			setting.Mode = &mode
			return setting, nil
		}
	}
	if len(c.Modes) > 0 {
		return setting, fmt.Errorf("no operational mode is given for a slot of %v", need.Spectrum.Width())
	}
	return setting, nil
}

// shows reports whether the state has the setting, and light if it is to send.
func (l Laser) shows(s LaserSetting) bool {
	return s.Frequency == 0 || l.Frequency == s.Frequency && (!s.Sends || !l.Dark) && (s.Mode == nil || l.Mode == nil || *l.Mode == *s.Mode)
}

// Transponder is the contact with one device that has the lasers of some client
// ports. It holds the setting that each should have, and writes the difference.
// The Driver of the switch runs it: see AddTransponder.
type Transponder struct {
	contact  *Driver
	model    TransponderModel
	channels map[gmpls.Port]OpticalChannel
	wake     chan struct{}
	// tell hears, on the transponder's goroutine, of each reading and each loss of contact.
	tell func(map[gmpls.Port]laserStatus)

	mutex sync.Mutex
	// wishes has none for a laser that is to be left alone.
	wishes map[gmpls.Port]wish
}

// wish is a need, with a number that changes whenever that does.
type wish struct {
	laser.Need
	serial uint64
}

// laserStatus is what one reading shows of one laser.
type laserStatus struct {
	Laser
	// unknown says why there is no reading.
	unknown error
	// serial is that of the wish that the reading was held against. It is either
	// met, or refused, or yet to take effect.
	serial  uint64
	met     bool
	refusal error
}

// NewTransponder checks the options and reads their files. It makes no contact.
func NewTransponder(model TransponderModel, options Options, channels map[gmpls.Port]OpticalChannel) (*Transponder, error) {
	if len(channels) == 0 {
		return nil, errors.New("a transponder needs the channel of at least one client port")
	}
	ports := map[string]gmpls.Port{}
	for _, port := range slices.Sorted(maps.Keys(channels)) {
		c := channels[port]
		if _, err := gmpls.ParseClientPort(string(port)); err != nil {
			return nil, err
		}
		switch {
		case c.Name == "":
			return nil, fmt.Errorf("port %s needs the name of its optical channel", port)
		case ports[c.Name] != "":
			return nil, fmt.Errorf("ports %s and %s both have the optical channel %q", ports[c.Name], port, c.Name)
		case !(c.DegradeRatio >= 0 && c.DegradeRatio <= 0.5):
			return nil, fmt.Errorf("a bit error ratio is from 0 to 0.5, not %v", c.DegradeRatio)
		}
		if err := CheckPower(c.TargetPower); err != nil {
			return nil, err
		}
		ports[c.Name] = port
	}
	contact, err := newDriver(model.Layout(), options)
	if err != nil {
		return nil, err
	}
	return &Transponder{contact: contact, model: model, channels: maps.Clone(channels), wake: make(chan struct{}, 1), wishes: map[gmpls.Port]wish{}}, nil
}

// limit is how long a laser may take to be set.
func (t *Transponder) limit() time.Duration { return t.contact.Pace().Limit }

func (t *Transponder) ports() []gmpls.Port { return slices.Sorted(maps.Keys(t.channels)) }

// ask replaces the wish for a laser. The zero wish withdraws it.
func (t *Transponder) ask(port gmpls.Port, w wish) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.wishes[port] = w; w == (wish{}) {
		delete(t.wishes, port)
	}
	nudge(t.wake)
}

func (t *Transponder) asked() map[gmpls.Port]wish {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return maps.Clone(t.wishes)
}

func (t *Transponder) start() {
	t.contact.running.Go(func() { t.contact.redial(t.serve, t.lost) })
}

func (t *Transponder) lost(_ *session, err error) {
	statuses := map[gmpls.Port]laserStatus{}
	for port := range t.channels {
		statuses[port] = laserStatus{unknown: fmt.Errorf("the transponder at %s is out of reach: %w", t.contact.options.Address, err)}
	}
	t.tell(statuses)
}

// read leaves out the extras that the device refuses.
func (t *Transponder) read(ctx context.Context, s *session) (*datatree.Node, error) {
	tree := datatree.New(s.layout.Schema)
	for i, subtree := range slices.Concat(s.layout.Connections, s.layout.Extras) {
		if err := s.transport.get(ctx, subtree, tree); err != nil && (i < len(s.layout.Connections) || unanswered(err)) {
			return nil, err
		}
	}
	return tree, nil
}

// attempt is the last write for one laser.
type attempt struct {
	serial  uint64
	at      time.Time
	refusal error
}

// serve polls, as devices seldom stream an error ratio on change.
func (t *Transponder) serve(ctx context.Context, s *session) error {
	for attempts := map[gmpls.Port]attempt{}; ; {
		wishes := t.asked()
		tree, err := t.read(ctx, s)
		if err != nil {
			return err
		}
		if !s.ready() {
			s.readySince = time.Now()
			s.options.Logger.Info("in contact with the transponder")
		}
		statuses, changes := t.compare(tree, wishes, attempts)
		t.tell(statuses)
		if len(changes) > 0 {
			if err := t.write(ctx, s, changes, attempts); err != nil {
				return err
			}
			continue
		}
		interval := s.options.SampleInterval
		if slices.ContainsFunc(t.ports(), func(port gmpls.Port) bool { return wishes[port].serial != 0 && !statuses[port].met }) {
			interval = min(interval, confirmInterval)
		}
		select {
		case <-t.wake:
		case <-time.After(interval):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// laserChange is what one laser lacks of a wish.
type laserChange struct {
	port   gmpls.Port
	serial uint64
	nodes  []*datatree.Node
}

// compare holds a reading against the wishes. A write that had no lasting effect
// is made again once in each Timeout.
func (t *Transponder) compare(tree *datatree.Node, wishes map[gmpls.Port]wish, attempts map[gmpls.Port]attempt) (map[gmpls.Port]laserStatus, []laserChange) {
	statuses, lasers := map[gmpls.Port]laserStatus{}, t.model.Lasers(tree)
	var changes []laserChange
	for _, port := range t.ports() {
		channel, w, last := t.channels[port], wishes[port], attempts[port]
		reading, listed := lasers[channel.Name]
		status := laserStatus{Laser: reading, serial: w.serial}
		setting, err := channel.settingFor(w.Need)
		switch {
		case !listed:
			status.unknown = fmt.Errorf("the transponder at %s lists no optical channel %q", t.contact.options.Address, channel.Name)
		case w.serial == 0:
		case err != nil:
			status.refusal = err
		default:
			nodes := t.model.Tune(tree, channel.Name, setting)
			if status.met = len(nodes) == 0 && reading.shows(setting); !status.met && last.serial == w.serial {
				status.refusal = last.refusal
			}
			if len(nodes) > 0 && (last.serial != w.serial || time.Since(last.at) >= t.contact.options.Timeout) {
				changes = append(changes, laserChange{port, w.serial, nodes})
			}
		}
		statuses[port] = status
	}
	return statuses, changes
}

// write makes the changes in one commit or, if that is refused, each in its own.
func (t *Transponder) write(ctx context.Context, s *session, changes []laserChange, attempts map[gmpls.Port]attempt) error {
	var e edit
	for _, c := range changes {
		e.updated = append(e.updated, c.nodes...)
	}
	err := s.write(ctx, e, nil)
	if unanswered(err) {
		return err
	}
	for i, c := range changes {
		if err == nil || len(changes) == 1 {
			attempts[c.port] = attempt{c.serial, time.Now(), err}
		} else if err := t.write(ctx, s, changes[i:i+1], attempts); err != nil {
			return err
		}
	}
	return nil
}

// Probe reads the transponder, writes nothing, and says what would work.
func (t *Transponder) Probe(ctx context.Context) (found Findings) {
	s := newSession(t.contact)
	err := s.run(ctx, func(ctx context.Context) error {
		tree, err := t.read(ctx, s)
		if err != nil {
			return err
		}
		section, lasers := Section{"Transponder", s.transport.describe()}, t.model.Lasers(tree)
		statuses, _ := t.compare(tree, nil, nil)
		for _, port := range t.ports() {
			if err := statuses[port].unknown; err != nil {
				found.Obstacle = errors.Join(found.Obstacle, fmt.Errorf("port %s: %w", port, err))
				continue
			}
			name := t.channels[port].Name
			section.Lines = append(section.Lines, fmt.Sprintf("%s: %q, %s", port, name, lasers[name].describe(t.channels[port])))
			delete(lasers, name)
		}
		if len(lasers) > 0 {
			section.Lines = append(section.Lines, fmt.Sprintf("Optical channels that no port has: %q", slices.Sorted(maps.Keys(lasers))))
		}
		found.Sections = []Section{section}
		return errProbed
	})
	if !errors.Is(err, errProbed) {
		found.Obstacle = fmt.Errorf("the transponder at %s: %w", t.contact.options.Address, err)
	}
	return found
}

func (l Laser) describe(c OpticalChannel) string {
	tuning, switching, errs := "with no frequency in its state", "its laser cannot be turned on and off", "it gives no pre-FEC BER now"
	if l.Frequency != 0 {
		tuning = "on " + l.Frequency.String()
	}
	if l.Switch != "" {
		switching = "its laser is turned on and off by " + l.Switch
	}
	if l.ErrorRatio != nil {
		errs = fmt.Sprintf("its pre-FEC BER is %.2g, and degraded from %.2g", *l.ErrorRatio, cmp.Or(c.DegradeRatio, defaultDegradeRatio))
	}
	return tuning + "; " + switching + "; " + errs
}
