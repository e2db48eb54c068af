package technology

import "errors"

// Why a line refuses a request or a label. Signalling turns each into the
// error code that the RFCs give it.
var (
	ErrSwitching = errors.New("unsupported switching type")
	ErrEncoding  = errors.New("unsupported encoding")
	ErrPayload   = errors.New("unsupported payload")
	ErrTraffic   = errors.New("unsupported traffic parameters")
	ErrLabel     = errors.New("unacceptable label")
	ErrInUse     = errors.New("label in use")
)

// ErrMalformed is the ErrTraffic of parameters that are valid on no line.
var ErrMalformed error = malformed{}

type malformed struct{}

func (malformed) Error() string { return "malformed traffic parameters" }
func (malformed) Unwrap() error { return ErrTraffic }
