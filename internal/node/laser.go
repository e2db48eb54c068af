package node

import "github.com/gmplsd/gmplsd/crossconnect"

// TransponderFault is active while the transponder of a client port is out of
// reach, does not take its setting, or receives a degraded signal.
const TransponderFault AlarmKind = "transponder-fault"

func (n *Node) alarmLaser(r crossconnect.LaserChanged) {
	n.setAlarm(uint32(r.Port.Client()), Alarm{Kind: TransponderFault, Port: r.Port, Text: r.Problem}, r.Problem != "")
}
