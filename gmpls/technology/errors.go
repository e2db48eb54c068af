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
