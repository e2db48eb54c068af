package technology

// Position numbers the places that one form of traffic can take on a line,
// from 0, in the order in which to fill them. It means the same on every link,
// so that routing can intersect links without knowing the technology.
type Position int

// Positions is a set of positions: position p is bit p%64 of word p/64.
type Positions []uint64
