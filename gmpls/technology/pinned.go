package technology

import "github.com/gmplsd/gmplsd/gmpls"

// Pinnable is implemented by traffic that an order can tie to one label, such
// as a wavelength of a given frequency. Room and Position already keep to that
// label; this lets a refusal name it.
type Pinnable interface {
	// Pinned returns the only label that the traffic may have, or false if it
	// may have any.
	Pinned() (gmpls.Label, bool)
}
