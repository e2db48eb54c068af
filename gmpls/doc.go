// Package gmpls is the vocabulary that the protocols, the routing and the
// hardware share: identifiers, switching types, signals, labels and the
// resources that labels stand for. It holds values only, and no behaviour of
// any protocol.
package gmpls
