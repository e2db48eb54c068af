package lmp

// machine is a state machine as RFC 4204 §11 draws it: for each state, the
// events that it expects and where they lead.
type machine[State, Event comparable] map[State]map[Event]State

// step applies an event, and reports whether the state expected it.
func (m machine[State, Event]) step(state *State, event Event) bool {
	next, ok := m[*state][event]
	if ok {
		*state = next
	}
	return ok
}

// ChannelState is the state of a control channel, by its name in RFC 4204 §11.1.1.
type ChannelState string

// The states of a control channel.
const (
	ChannelDown      ChannelState = "Down"
	ChannelConfSnd   ChannelState = "ConfSnd"
	ChannelConfRcv   ChannelState = "ConfRcv"
	ChannelActive    ChannelState = "Active"
	ChannelUp        ChannelState = "Up"
	ChannelGoingDown ChannelState = "GoingDown"
)

// channelEvent is an event of RFC 4204 §11.1.2. Those that only ever leave a
// state as it is (4, 7, 13, 15, 16) need no entry, and nothing raises 2 or 14.
type channelEvent uint8

const (
	evBringUp        channelEvent = iota // 1a
	evBringUpPassive                     // 1b
	evConfDone                           // 3
	evNewConfOK                          // 5, 8a
	evNewConfErr                         // 6, 8b
	evAdminDown                          // 9
	evNbrGoesDn                          // 10
	evHelloRcvd                          // 11
	evHoldTimer                          // 12a
	evDownTimer                          // 17
)

// channelMachine is figure 3. The hold timer also ends ConfRcv, so that two
// nodes cannot wait for each other for ever.
var channelMachine = machine[ChannelState, channelEvent]{
	ChannelDown: {evBringUp: ChannelConfSnd, evBringUpPassive: ChannelConfRcv},
	ChannelConfSnd: {
		evConfDone: ChannelActive, evNewConfOK: ChannelActive, evNewConfErr: ChannelConfRcv,
		evAdminDown: ChannelDown,
	},
	ChannelConfRcv: {
		evNewConfOK: ChannelActive, evNewConfErr: ChannelConfRcv,
		evAdminDown: ChannelDown, evHoldTimer: ChannelConfSnd,
	},
	ChannelActive: {
		evHelloRcvd: ChannelUp, evNewConfOK: ChannelActive, evNewConfErr: ChannelConfRcv,
		evAdminDown: ChannelGoingDown, evNbrGoesDn: ChannelDown, evHoldTimer: ChannelConfSnd,
	},
	ChannelUp: {
		evHelloRcvd: ChannelUp, evNewConfOK: ChannelActive, evNewConfErr: ChannelConfRcv,
		evAdminDown: ChannelGoingDown, evNbrGoesDn: ChannelDown, evHoldTimer: ChannelConfSnd,
	},
	ChannelGoingDown: {evNbrGoesDn: ChannelDown, evDownTimer: ChannelDown},
}

// LinkState is the state of a TE link, by its name in RFC 4204 §11.2.1. It says
// nothing of faults, which belong to data links.
type LinkState string

// The states of a TE link.
const (
	LinkDown     LinkState = "Down"
	LinkInit     LinkState = "Init"
	LinkUp       LinkState = "Up"
	LinkDegraded LinkState = "Degraded"
)

// linkEvent is an event of RFC 4204 §11.2.2. Events 3, 5 and 6 leave every state
// as it is, and nothing raises 9: a link keeps at least one data link.
type linkEvent uint8

const (
	evDCUp   linkEvent = iota // 1
	evSumAck                  // 2
	evRcvAck                  // 4
	evCCUp                    // 7
	evCCDown                  // 8
)

// linkMachine is figure 4.
var linkMachine = machine[LinkState, linkEvent]{
	LinkDown:     {evDCUp: LinkInit},
	LinkInit:     {evSumAck: LinkUp, evRcvAck: LinkUp},
	LinkUp:       {evCCDown: LinkDegraded},
	LinkDegraded: {evCCUp: LinkUp},
}

// DataLinkState is the state of one direction of a data link, by its name in
// RFC 4204 §11.3.1.
type DataLinkState string

// The states of a data link.
const (
	DataLinkDown        DataLinkState = "Down"
	DataLinkTest        DataLinkState = "Test"
	DataLinkPassiveTest DataLinkState = "PasvTest"
	DataLinkFree        DataLinkState = "Up/Free"
	DataLinkAllocated   DataLinkState = "Up/Alloc"
)

// dataLinkEvent is an event of RFC 4204 §11.3.2, or two that differ only in the
// direction that they concern.
type dataLinkEvent uint8

const (
	evStartTst     dataLinkEvent = iota // 3, 4
	evTestOK                            // 5, 6
	evTestFail                          // 7, 8
	evLnkAlloc                          // 9
	evLnkDealloc                        // 10
	evLocalizeFail                      // 13
	evdcDown                            // 12, 14
)

// Figures 5 and 6 differ only in the state in which a test takes place.
var (
	activeMachine  = dataLinkMachine(DataLinkTest)
	passiveMachine = dataLinkMachine(DataLinkPassiveTest)
)

func dataLinkMachine(test DataLinkState) machine[DataLinkState, dataLinkEvent] {
	return machine[DataLinkState, dataLinkEvent]{
		DataLinkDown:      {evStartTst: test, evTestOK: DataLinkFree},
		test:              {evTestOK: DataLinkFree, evTestFail: DataLinkDown},
		DataLinkFree:      {evStartTst: test, evLnkAlloc: DataLinkAllocated, evdcDown: DataLinkDown},
		DataLinkAllocated: {evLnkDealloc: DataLinkFree, evLocalizeFail: DataLinkDown},
	}
}
