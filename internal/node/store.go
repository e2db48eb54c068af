package node

// StoreUnwritable is active from a failed write to the daemon's store until the
// store has been written again.
const StoreUnwritable AlarmKind = "store-unwritable"

// SetStoreFault says why the store cannot be written or, with nil, that it can.
func (n *Node) SetStoreFault(err error) {
	n.setAlarm(0, Alarm{Kind: StoreUnwritable, Text: errorText(err)}, err != nil)
}
