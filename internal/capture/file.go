package capture

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// maxRecord bounds what is read for one frame, so that a damaged length cannot
// pull the rest of a large file into memory. Tools cut frames at 256 KiB.
const maxRecord = 16 << 20

// frame is one record of a capture file.
type frame struct {
	number int
	at     time.Time
	link   layers.LinkType
	data   []byte
}

// file reads the frames of a pcap or pcapng file.
type file struct {
	budget  io.LimitedReader
	records gopacket.PacketDataSource
	link    layers.LinkType // of a pcap file; in pcapng each frame has its own
	frames  int
}

// openFile tells the format by its first bytes.
func openFile(r io.Reader) (*file, error) {
	buffered := bufio.NewReader(r)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, headerError(err)
		}
		buffered = bufio.NewReader(unzipped)
	}
	magic, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, headerError(err)
	}
	f := &file{budget: io.LimitedReader{R: buffered, N: maxRecord}}
	switch string(magic) {
	case "":
		return nil, errors.New("the capture is empty")
	case "\x0a\x0d\x0d\x0a":
		if f.records, err = pcapgo.NewNgReader(&f.budget, pcapgo.NgReaderOptions{WantMixedLinkType: true}); err != nil {
			return nil, headerError(err)
		}
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1":
		pcap, err := pcapgo.NewReader(&f.budget)
		if err != nil {
			return nil, headerError(err)
		}
		f.records, f.link = pcap, pcap.LinkType()
	default:
		return nil, fmt.Errorf("not a pcap or pcapng capture: it begins with %q", magic)
	}
	return f, nil
}

func headerError(err error) error {
	if isCutShort(err) {
		return errors.New("the capture is cut short in its header")
	}
	return fmt.Errorf("reading the header of the capture: %w", err)
}

func isCutShort(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// next returns the next frame, or io.EOF if the file ends between frames.
func (f *file) next() (frame, error) {
	f.budget.N = maxRecord
	data, info, err := f.records.ReadPacketData()
	switch {
	case err == nil:
	case f.budget.N <= 0:
		return frame{}, fmt.Errorf("the capture is damaged at frame %d, which claims more than %d MiB", f.frames+1, maxRecord>>20)
	case errors.Is(err, io.EOF) && info.CaptureLength == 0:
		return frame{}, io.EOF
	case isCutShort(err):
		return frame{}, fmt.Errorf("the capture is cut short at frame %d", f.frames+1)
	default:
		return frame{}, fmt.Errorf("cannot read frame %d of the capture: %w", f.frames+1, err)
	}
	f.frames++
	link := f.link
	if len(info.AncillaryData) > 0 {
		link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	return frame{number: f.frames, at: info.Timestamp, link: link, data: data}, nil
}
