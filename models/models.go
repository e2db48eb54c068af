// Package models holds the YANG modules of gmplsd's gNMI tree, in the folder
// yang, and their ygot bindings.
//
// The bindings have compressed paths: the entry of /gmpls/services/service is a
// Gmpls_Service, in the map Gmpls.Service, and its fields are the leaves of its
// state. To read or write the leaves of config instead, ask ygot to prefer
// shadow paths.
package models

//go:generate go run ./internal/generate bindings.go

// The names by which Capabilities lists the modules.
const (
	Module       = "gmpls"
	TypesModule  = "gmpls-types"
	Organization = "gmplsd"
	Version      = "0.1.0"
)

// DryRun is the message of a gNMI registered extension with the ID
// EID_EXPERIMENTAL. A Set that carries it is checked, and changes nothing. Its
// response has an extension with the same ID, whose message is a Root in
// JSON_IETF. That holds each service which the Set would add or change, with the
// route that a new order would take now, or with the status blocked and the reason.
const DryRun = "gmpls-dry-run"
