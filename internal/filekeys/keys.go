package filekeys

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/service"
)

// ServiceKeys lists the keys that ReadService knows, without its caller's own.
func ServiceKeys() []string {
	var scope Scope
	var order service.Order
	keys := signalKeys(&order)
	maps.Copy(keys, scope.routingKeys(nil, &order))
	maps.Copy(keys, scope.recoveryKeys(&order))
	return slices.Sorted(maps.Keys(keys))
}
