// Package interop tests gmplsd against other implementations. It builds
// networks of Linux namespaces and runs FRR in them; a test that lacks root or
// FRR is skipped through testenv. Everything is removed when the test ends.
package interop
