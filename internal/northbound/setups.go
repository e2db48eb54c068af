package northbound

import "github.com/gmplsd/gmplsd/gmpls"

// setups has what is being set up at the node.
type setups struct {
	services map[string]struct{}
	lsps     map[gmpls.LSPID]struct{}
}

func (s setups) underWay() bool { return len(s.services)+len(s.lsps) > 0 }

func mark[K comparable](set map[K]struct{}, key K, member bool) {
	if delete(set, key); member {
		set[key] = struct{}{}
	}
}
