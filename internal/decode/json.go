package decode

import (
	"encoding/json"
	"io"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/internal/capture"
)

// jsonLine is one message. Those inside an RSVP Bundle follow it, each on a
// line of its own.
type jsonLine struct {
	Frame    int        `json:"frame"`
	Time     string     `json:"time"`
	From     netip.Addr `json:"from"`
	To       netip.Addr `json:"to"`
	Protocol string     `json:"protocol"`
	Type     int        `json:"type"`
	Name     string     `json:"name"`
	Bundled  bool       `json:"bundled,omitempty"`
	Summary  string     `json:"summary,omitempty"`
	Contents []item     `json:"contents"`
	Warning  string     `json:"warning,omitempty"`
	Error    string     `json:"error,omitempty"`
}

type jsonPrinter struct{ encoder *json.Encoder }

func newJSONPrinter(w io.Writer) jsonPrinter {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return jsonPrinter{encoder}
}

func (p jsonPrinter) message(m capture.Message, d description) error {
	for i, d := range append([]description{d}, d.bundled...) {
		err := p.encoder.Encode(jsonLine{
			Frame: m.Frame, Time: m.Time.UTC().Format(time.RFC3339Nano), From: m.From, To: m.To,
			Protocol: m.Protocol.String(), Type: d.messageType, Name: d.name, Bundled: i > 0,
			Summary: printable(d.summary), Contents: printableItems(d.contents),
			Warning: errorText(d.warning), Error: errorText(d.err),
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (jsonPrinter) end(int, int) {}

// printableItems is needed since JSON escapes only some control characters.
func printableItems(items []item) []item {
	safe := make([]item, len(items))
	for i, it := range items {
		safe[i] = item{Text: printable(it.Text), Parts: printableItems(it.Parts)}
	}
	return safe
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return printable(err.Error())
}
