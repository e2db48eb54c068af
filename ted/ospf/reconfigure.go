package ospf

import (
	"fmt"
	"time"
)

// SetCost changes an interface's cost, and leaves its adjacencies standing. It
// does nothing if there is no such interface.
func (e *Engine) SetCost(id InterfaceID, cost uint16) {
	if i := e.byID[id]; i != nil && i.Cost != max(cost, 1) {
		if i.Cost = max(cost, 1); e.started {
			e.interfacesChanged()
		}
	}
}

// SetMinLSInterval changes that one of the Timers, from each LSA's next version on.
func (e *Engine) SetMinLSInterval(interval time.Duration) error {
	if interval <= 0 || interval >= refreshInterval {
		return fmt.Errorf("MinLSInterval is %v: it must be above zero and below %v", interval, refreshInterval)
	}
	e.timers.MinLSInterval = interval
	return nil
}
