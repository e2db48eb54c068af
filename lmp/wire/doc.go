// Package wire is the format of the Link Management Protocol (RFC 4204 §12 and
// §13) and of its extensions (RFC 4207, 4209 and 5818):
// bytes in and a Message out, and the reverse.
//
// Parse checks only that the bytes divide into well-formed objects, so that a
// decoder can show whatever was sent. Message.Validate then checks the objects
// against the grammar of the message's type. Unknown objects and subobjects
// keep their bytes. Reserved fields are sent as zero and ignored on receipt, as
// is the N bit of an object that holds nothing to negotiate.
package wire
