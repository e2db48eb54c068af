package rsvp

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Action says how a label set object changes the set (RFC 3471 §3.5.1).
type Action uint8

// The actions.
const (
	IncludeList Action = iota
	ExcludeList
	IncludeRange
	ExcludeRange
)

var actionNames = map[Action]string{
	IncludeList: "include", ExcludeList: "exclude", IncludeRange: "include range", ExcludeRange: "exclude range",
}

func (a Action) String() string { return nameOr(actionNames[a], "action", int(a)) }

func (a Action) includes() bool { return a == IncludeList || a == IncludeRange }
func (a Action) isRange() bool  { return a == IncludeRange || a == ExcludeRange }

// LabelSet is one LABEL_SET or ACCEPTABLE_LABEL_SET (RFC 3473 §2.6 and §4.1).
type LabelSet struct {
	Action Action
	Type   LabelType
	// Subchannels are the labels, end to end: a list, or the two ends of a
	// range. The object does not say how long each is. Only a technology knows.
	Subchannels string
}

// NewLabelSet returns an object of generalised labels, which must be of one length.
func NewLabelSet(action Action, labels ...gmpls.Label) LabelSet {
	var all strings.Builder
	if len(labels) > 0 {
		all.Grow(len(labels) * len(labels[0]))
	}
	for _, label := range labels {
		all.WriteString(string(label))
	}
	return LabelSet{Action: action, Type: LabelGeneralised, Subchannels: all.String()}
}

// Labels splits the subchannels into labels of so many words each. It returns
// none if they do not divide so.
func (s LabelSet) Labels(words int) gmpls.LabelSet {
	if words <= 0 || words > len(s.Subchannels)/4 || len(s.Subchannels)%(4*words) != 0 {
		return nil
	}
	size := 4 * words
	labels := make(gmpls.LabelSet, len(s.Subchannels)/size)
	for i := range labels {
		labels[i] = gmpls.Label(s.Subchannels[i*size:][:size])
	}
	return labels
}

func (s LabelSet) String() string {
	const most = 4
	var parts []string
	words := s.Labels(1)
	for _, word := range words[:min(most, len(words))] {
		parts = append(parts, word.String())
	}
	return fmt.Sprintf("%v [%s%s]%s", s.Action, strings.Join(parts, " "),
		when(len(words) > most, " ... %d words", len(words)), s.Type.qualifier())
}

// covers reports whether the label is in the object's list or range.
func (s LabelSet) covers(label string) bool {
	size := len(label)
	if s.Action.isRange() {
		return len(s.Subchannels) == 2*size && inRange(label, s.Subchannels[:size], s.Subchannels[size:])
	}
	if size < 4 || len(s.Subchannels)%size != 0 {
		return false
	}
	first := uint32At(label, 0)
	for rest := s.Subchannels; rest != ""; rest = rest[size:] {
		if uint32At(rest, 0) == first && rest[:size] == label {
			return true
		}
	}
	return false
}

// inRange compares labels as unsigned numbers. An end of zero is no bound.
func inRange(label, start, end string) bool {
	if strings.Trim(end, "\x00") == "" {
		return label >= start
	}
	// The channel number in the low half of a wavelength label is signed (RFC
	// 6205 §3.2), so a range across 193.1 THz seems to end before it starts.
	if start > end && len(label) >= 4 && start[:2] == end[:2] && start[2] >= 0x80 && end[2] < 0x80 {
		return label[:2] == start[:2] && (label >= start || label <= end)
	}
	return label >= start && label <= end
}

// LabelSets are the label set objects of one message, which together define one set.
type LabelSets []LabelSet

// Including returns the objects that allow exactly the labels, in their order.
func Including(labels gmpls.LabelSet) LabelSets {
	return LabelSets{NewLabelSet(IncludeList, labels...)}
}

// Allows reports whether the label is in the set: no object excludes it, and
// either one includes it or none includes anything (RFC 3473 §2.6.1). The
// subchannels are taken to be as long as the label.
func (sets LabelSets) Allows(label gmpls.Label) bool {
	restricted, included := false, false
	for _, s := range sets {
		if s.Action.includes() {
			restricted, included = true, included || s.covers(string(label))
		} else if s.covers(string(label)) {
			return false
		}
	}
	return included || !restricted
}

// Filter returns the candidates that the set allows, in the candidates' order.
func (sets LabelSets) Filter(candidates gmpls.LabelSet) gmpls.LabelSet {
	var allowed gmpls.LabelSet
	for i, label := range candidates {
		if !sets.Allows(label) {
			continue
		}
		if allowed == nil {
			allowed = make(gmpls.LabelSet, 0, len(candidates)-i)
		}
		allowed = append(allowed, label)
	}
	return allowed
}

var errRangeEnds = errors.New("a range needs two ends of one length")

func (s LabelSet) check() error {
	switch {
	case s.Action > ExcludeRange:
		return fmt.Errorf("%v is unknown", s.Action)
	case s.Type > LabelWaveband:
		return fmt.Errorf("label type %d is unknown", s.Type)
	case s.Action.isRange() && (s.Subchannels == "" || len(s.Subchannels)%8 != 0):
		return errRangeEnds
	}
	return nil
}

func parseLabelSet(o Object) (LabelSet, error) {
	if err := o.expectAtLeast(1, 4); err != nil {
		return LabelSet{}, err
	}
	s := LabelSet{Action: Action(o.Body[0]), Type: cmp.Or(LabelType(o.Body[3]), LabelGeneralised), Subchannels: o.Body[4:]}
	return s, s.check()
}

func (w *writer) labelSets(class Class, sets LabelSets) {
	for _, s := range sets {
		if err := s.check(); err != nil {
			w.failf("%v: %w", class, err)
		}
		start := w.begin(class, 1)
		w.bytes(byte(s.Action), 0, 0, s.Type.cType())
		w.text(s.Subchannels)
		w.end(start)
	}
}
