package lmp

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// ChannelID identifies a control channel within one node. It is never zero.
type ChannelID uint32

// Config describes a node's control channels and links. A zero duration or
// limit means the default.
type Config struct {
	Node        gmpls.NodeID
	Channels    []ChannelConfig
	Links       []LinkConfig
	LineSystems []LineSystemConfig

	// DataChannels, if set, has the channels in use compared with the neighbour's
	// whenever the adjacency comes up, and every ConfirmPeriod (10 min).
	DataChannels  DataChannels
	ConfirmPeriod time.Duration

	// Identifier is needed by any link that has Identify set.
	Identifier Identifier

	// HelloInterval (1 s) and HelloDeadInterval (7.5 Hello intervals) are what
	// the node proposes. It accepts what a neighbour proposes down to
	// MinHelloInterval (150 ms, or HelloInterval if that is less).
	HelloInterval, HelloDeadInterval, MinHelloInterval time.Duration

	// RetransmitInterval (250 ms) is the first wait for an answer. It doubles
	// three times. After RetryLimit (6) tries a message is still repeated, but
	// no longer counts as work on its way.
	RetransmitInterval time.Duration
	RetryLimit         int

	// TestInterval (100 ms) separates Test messages, and TestDeadInterval
	// (500 ms) is how long the node listens for one.
	TestInterval, TestDeadInterval time.Duration

	// VerifyPeriod (1 min) separates verifications of free data links, and
	// VerifyRetry (10 s) those of data links that are not usable. Both are jittered.
	VerifyPeriod, VerifyRetry time.Duration

	// DetectTime (10 ms) is the longest that this node takes to notice that light
	// has come or gone, and to call SetReceiving and SetSending.
	DetectTime time.Duration
	// LightGrace (200 ms) is the longest that light takes to reach a neighbour.
	// For one that is not this engine, add the time that it takes to notice.
	LightGrace time.Duration
}

// ChannelConfig describes a control channel. A neighbour may have several.
type ChannelConfig struct {
	ID        ChannelID
	Neighbour gmpls.NodeID
}

// LinkConfig describes a TE link.
type LinkConfig struct {
	ID        gmpls.LinkID
	Neighbour gmpls.NodeID
	// Remote, if not zero, is the neighbour's link that the fibres must meet.
	Remote gmpls.LinkID

	// Switching, Encoding and Bandwidth are those of each data link. Both ends
	// must agree on them.
	Switching gmpls.Switching
	Encoding  gmpls.Encoding
	Bandwidth gmpls.Bandwidth
	// MinBandwidth is the least that can be reserved. Zero means a fixed rate.
	MinBandwidth gmpls.Bandwidth
	// Line names the grid or the multiplex, in at most 32 bytes. If both ends
	// give one, they must agree.
	Line string

	// Supervisory says that the fibres always carry light of their own, so that
	// darkness proves a fault. Set it alike at both ends.
	Supervisory bool
	// NoTest is for ports that cannot carry Test messages. The mapping is then
	// taken from the remote IDs, which must all be given. Set it alike at both ends.
	NoTest bool
	// Identify, with NoTest, has the fibres verified by LLDP, trail traces or light,
	// as far as the switches allow. Remote IDs that are not given are then learned.
	Identify bool
	// Trace, if not zero, has the fibres watched by the trail traces of SetTraces.
	Trace wire.TraceType

	DataLinks []DataLinkConfig
}

// DataLinkConfig describes a data link: one port and its fibre pair.
type DataLinkConfig struct {
	ID gmpls.InterfaceID
	// Remote, if not zero, is the neighbour's interface that the fibres must meet.
	Remote gmpls.InterfaceID
}

// maxDataLinks to one neighbour keeps any message about them within a datagram.
const maxDataLinks = 900

// completeTimers fills in the defaults, and checks the result.
func (c *Config) completeTimers() error {
	const onWire, unlimited = math.MaxUint16 * time.Millisecond, 365 * 24 * time.Hour
	var err error
	set := func(name string, d *time.Duration, standard, most time.Duration) {
		if *d == 0 {
			*d = standard
		}
		if err == nil && (*d < time.Millisecond || *d > most) {
			err = fmt.Errorf("%s is %v, and must be from 1ms to %v", name, *d, most)
		}
	}
	set("the Hello interval", &c.HelloInterval, time.Second, onWire)
	set("the Hello dead interval", &c.HelloDeadInterval, min(c.HelloInterval*15/2, onWire), onWire)
	set("the least Hello interval", &c.MinHelloInterval, min(150*time.Millisecond, c.HelloInterval), c.HelloInterval)
	set("the retransmission interval", &c.RetransmitInterval, 250*time.Millisecond, onWire)
	set("the Test interval", &c.TestInterval, 100*time.Millisecond, onWire)
	set("the Test dead interval", &c.TestDeadInterval, 500*time.Millisecond, onWire)
	set("the verification period", &c.VerifyPeriod, time.Minute, unlimited)
	set("the verification retry", &c.VerifyRetry, 10*time.Second, unlimited)
	set("the confirmation period", &c.ConfirmPeriod, 10*time.Minute, unlimited)
	set("the light grace", &c.LightGrace, 200*time.Millisecond, onWire)
	if c.DetectTime == 0 {
		c.DetectTime = 10 * time.Millisecond
	}
	if c.RetryLimit == 0 {
		c.RetryLimit = 6
	}
	switch {
	case err != nil:
		return err
	case c.DetectTime < 0 || c.RetryLimit < 0:
		return errors.New("the detection time and the retry limit cannot be negative")
	case milliseconds(c.HelloDeadInterval) <= milliseconds(c.HelloInterval):
		return fmt.Errorf("the Hello dead interval (%v) must exceed the Hello interval (%v)", c.HelloDeadInterval, c.HelloInterval)
	case c.TestDeadInterval <= c.TestInterval:
		return fmt.Errorf("the Test dead interval (%v) must exceed the Test interval (%v)", c.TestDeadInterval, c.TestInterval)
	}
	return nil
}

func milliseconds(d time.Duration) wire.Milliseconds { return wire.Milliseconds(d.Milliseconds()) }
