package capture_test

import (
	"bytes"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
)

func TestTheWriterRefusesWhatIPCannotCarry(t *testing.T) {
	var file bytes.Buffer
	w, err := capture.NewWriter(&file)
	must(t, err)
	write := func(protocol gmpls.Protocol, size int) error {
		addr := netip.MustParseAddr("192.0.2.1")
		return w.Write(time.Unix(1, 0), gmpls.Packet{Protocol: protocol, From: addr, To: addr, Payload: make([]byte, size)})
	}
	for _, c := range []struct {
		protocol gmpls.Protocol
		room     int
	}{{gmpls.RSVP, 65515}, {gmpls.LMP, 65507}, {gmpls.OSPF, 65515}} {
		if err := write(c.protocol, c.room+1); err == nil || !strings.Contains(err.Error(), "does not fit one IP packet") {
			t.Errorf("%v: got %v", c.protocol, err)
		}
		must(t, write(c.protocol, c.room))
	}
	if write(0, 8) == nil {
		t.Error("a packet of no protocol was written")
	}
	expect(t, file.Bytes(), 0, "1 rsvp 65515 <nil>", "2 lmp 65507 <nil>", "3 ospf 65515 <nil>")
}
