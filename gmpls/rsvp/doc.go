// Package rsvp is the wire format of RSVP-TE with its GMPLS extensions, over
// IPv4. It holds no state and knows no procedure. It has two layers.
//
// [Decode] splits bytes into a [Message] of [Object] values that keep their
// bytes, whatever their class, and [Message.Encode] joins them again.
// [VerifyChecksum] stands apart, so that a damaged message can still be shown.
//
// [Parse] turns a Message into its [Envelope] and a typed [Body] such as
// *[Path], or says with a [ParseError] how to refuse it. [Encode] does the
// reverse. In a body, a zero or nil field is an absent object.
//
// Nothing that is decoded refers to the caller's buffer.
package rsvp
