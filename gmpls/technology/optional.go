package technology

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Concatenated is Traffic that is several signals side by side, each with its
// own cross-connect, such as a virtual concatenation. Its label is theirs, end
// to end. Line.Free offers such labels, and Line.Fit takes one member at a time.
type Concatenated interface {
	// Members returns the traffic of one member and the label of each, or no
	// labels if their number is wrong or two of them collide.
	Members(gmpls.Label) (Traffic, []gmpls.Label)
}

// Banded is Traffic whose labels are waveband labels (RFC 3471 §3.3), which
// have an object type of their own.
type Banded interface {
	Banded() bool
}

// Limited is Traffic that can travel only so far.
type Limited interface {
	// Reach returns the longest route, as the time that light takes over it.
	Reach() time.Duration
}

// Gridded is a Line whose filters pass only whole channels of a fixed grid.
type Gridded interface {
	// Raster returns the width of a channel. Channels lie edge to edge from the
	// low end of the line's Extent. Zero means that any spectrum passes.
	Raster() gmpls.Frequency
}
