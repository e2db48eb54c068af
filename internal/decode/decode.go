// Package decode is the body of `gmplslab decode`. A pcap or pcapng capture goes
// in, and its RSVP, LMP and OSPF messages come out, as text or as JSON lines.
package decode

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
)

// Options say what to look for, and how to print it.
type Options struct {
	// JSON asks for one object on a line for each message, and nothing else.
	JSON bool
	// LMPPort is the UDP port of LMP. Zero means the usual one.
	LMPPort int
}

// description is what one message says.
type description struct {
	messageType int
	name        string
	summary     string // what the header says besides the type
	contents    []item
	warning     error // a wrong checksum
	err         error // why it could not be decoded to its end
	bundled     []description
}

// item is an object or an LSA, or a part of one.
type item struct {
	Text  string `json:"text"`
	Parts []item `json:"parts,omitempty"`
}

// newDescribers returns those of one capture.
func newDescribers() map[gmpls.Protocol]func([]byte) description {
	return map[gmpls.Protocol]func([]byte) description{
		gmpls.RSVP: sessions{}.describe,
		gmpls.LMP:  describeLMP,
		gmpls.OSPF: describeOSPF,
	}
}

// printer is a form of output.
type printer interface {
	message(capture.Message, description) error
	end(frames, skipped int)
}

// Run prints every control message of a capture. A message that cannot be
// decoded is printed with the reason, and is no error. A damaged file is one,
// after all that came before the damage has been printed.
func Run(w io.Writer, file io.Reader, options Options) error {
	messages, err := capture.NewReader(file, capture.ReaderOptions{LMPPort: options.LMPPort})
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	var p printer = newTextPrinter(buffered, cmp.Or(options.LMPPort, capture.LMPPort))
	if options.JSON {
		p = newJSONPrinter(buffered)
	}
	err = printAll(p, messages)
	if failure := buffered.Flush(); failure != nil {
		return fmt.Errorf("printing messages: %w", failure)
	}
	return err
}

func printAll(p printer, messages *capture.Reader) error {
	describers := newDescribers()
	for {
		m, err := messages.Next()
		if errors.Is(err, io.EOF) {
			p.end(messages.Frames())
			return nil
		}
		if err != nil {
			return err
		}
		d := describers[m.Protocol](m.Payload)
		if m.Incomplete != nil {
			// The decoder's complaints would only be symptoms of this.
			d.err, d.warning = m.Incomplete, nil
		}
		if err := p.message(m, d); err != nil {
			return err
		}
	}
}
