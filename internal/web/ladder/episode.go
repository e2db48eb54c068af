package ladder

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/decode"
)

const (
	// lull is the silence that ends an episode.
	lull = 500 * time.Millisecond
	// localising is how far from a report of a fault LMP's messages count as its cause.
	localising = 200 * time.Millisecond
)

// Episode is a run of messages with no lull in it.
type Episode struct {
	Start time.Time `json:"start"`
	Rungs []Rung    `json:"rungs"`
}

// Rung is a message.
type Rung struct {
	// MS runs from the start of the episode to the message's arrival.
	MS   float64    `json:"ms"`
	From netip.Addr `json:"from"`
	To   netip.Addr `json:"to"`
	Kind string     `json:"kind"`
	Note string     `json:"note"`
	// Detail has every object, as gmplslab decode prints them.
	Detail string `json:"detail"`
}

// Episodes returns those of the services that have a name, the oldest first.
func (t *Traffic) Episodes(name string) ([]Episode, error) {
	messages := t.about(name)
	details, err := describe(messages)
	if err != nil {
		return nil, fmt.Errorf("decoding the messages of %q: %w", name, err)
	}
	episodes := []Episode{}
	for i, m := range messages {
		if i == 0 || m.at.Sub(messages[i-1].at) > lull {
			episodes = append(episodes, Episode{Start: m.at})
		}
		e := &episodes[len(episodes)-1]
		e.Rungs = append(e.Rungs, Rung{m.at.Sub(e.Start).Seconds() * 1000, m.From, m.To, m.kind, m.note, details[i]})
	}
	return episodes, nil
}

func (t *Traffic) about(name string) (messages []message) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, s := range t.sessions {
		if s.name == name && name != "" {
			messages = append(messages, s.messages...)
		}
	}
	signalling := messages
	for _, fault := range t.faults {
		if slices.ContainsFunc(signalling, fault.sharesLinkWith) && slices.ContainsFunc(signalling, fault.isReportedBy) {
			messages = append(messages, fault)
		}
	}
	slices.SortStableFunc(messages, func(a, b message) int { return a.at.Compare(b.at) })
	return messages[max(0, len(messages)-maxMessages):]
}

func (m message) sharesLinkWith(other message) bool {
	return other.kind == "Path" && (m.From == other.From && m.To == other.To || m.From == other.To && m.To == other.From)
}

func (m message) isReportedBy(other message) bool {
	return (other.kind == "Notify" || other.kind == "PathErr") && other.at.Sub(m.at).Abs() < localising
}

// describe decodes the messages together, as a label means what its Path asked for.
func describe(messages []message) ([]string, error) {
	var file bytes.Buffer
	var text strings.Builder
	w, err := capture.NewWriter(&file)
	for _, m := range messages {
		if err == nil {
			err = w.Write(m.at, m.Packet)
		}
	}
	if err == nil {
		err = decode.Run(&text, &file, decode.Options{})
	}
	details := make([]string, len(messages))
	copy(details, strings.Split(text.String(), "\n\n"))
	for i, detail := range details {
		_, objects, _ := strings.Cut(detail, "\n")
		details[i] = strings.ReplaceAll("\n"+objects, "\n    ", "\n")[1:]
	}
	return details, err
}
