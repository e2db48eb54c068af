package config

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// noKeys is the file's word for no authentication.
const noKeys = "none"

// Security says which keys serve whom. It holds no secret, and no part of it
// reaches gNMI or the store.
type Security struct {
	Chains map[string][]Key
	// Default serves every node and interface that is not listed.
	Default    Authentication
	Neighbours map[gmpls.NodeID]Authentication
	// Interfaces has the name of OSPF's chain, by the name of the interface.
	Interfaces map[string]string
}

// Key is one whose secret is still in its file.
type Key struct {
	keychain.Key
	SecretFile string
}

// Authentication names each protocol's chain. An empty name means none.
type Authentication struct {
	OSPF, RSVP        string
	HandshakeOptional bool
}

// Keys reads the secrets, and checks each chain for the protocols that use it.
func (s Security) Keys() (node.Keys, error) {
	chains := map[string]keychain.Chain{}
	for _, name := range slices.Sorted(maps.Keys(s.Chains)) {
		for _, key := range s.Chains[name] {
			secret, err := readSecret(key.SecretFile, "secret")
			if err != nil {
				return node.Keys{}, fmt.Errorf("key chain %q: key %d: %w", name, key.ID, err)
			}
			key.Secret = keychain.NewSecret(secret)
			chains[name] = append(chains[name], key.Key)
		}
		// RSVP takes any sound chain, and OSPF only some.
		err := integrity.Config{Distant: chains[name]}.Validate()
		if s.servesOSPF(name) {
			err = ospf.ValidateKeys(chains[name])
		}
		if err != nil {
			return node.Keys{}, fmt.Errorf("key chain %q: %w", name, err)
		}
	}
	shared := func(a Authentication) node.PeerKeys {
		return node.PeerKeys{OSPF: chains[a.OSPF], RSVP: chains[a.RSVP], HandshakeOptional: a.HandshakeOptional}
	}
	keys := node.Keys{Default: shared(s.Default), Neighbours: map[gmpls.NodeID]node.PeerKeys{}, Attachments: map[string]keychain.Chain{}}
	for id, a := range s.Neighbours {
		keys.Neighbours[id] = shared(a)
	}
	for name, chain := range s.Interfaces {
		keys.Attachments[name] = chains[chain]
	}
	return keys, nil
}

func (s Security) servesOSPF(chain string) bool {
	names := append(slices.Collect(maps.Values(s.Interfaces)), s.Default.OSPF)
	for _, a := range s.Neighbours {
		names = append(names, a.OSPF)
	}
	return slices.Contains(names, chain)
}

func (r *reader) keyChain(v *document.Value) error {
	const what = "a key chain"
	var name string
	var keys []Key
	err := v.Mapping(what, document.Keys{"name": document.Into(&name, document.Name), "keys": document.Into(&keys, document.ListOf(r.key))})
	switch err = cmp.Or(err, v.Require(what, "name", "keys"), r.claim(v, "key chain", name)); {
	case err != nil:
		return err
	case name == noKeys:
		return v.Errorf("%q means no keys, so a chain needs another name", noKeys)
	case len(keys) == 0:
		return v.Errorf("key chain %q needs a key", name)
	}
	r.Security.Chains[name] = keys
	return nil
}

func (r *reader) key(v *document.Value) (k Key, _ error) {
	if secret := v.Get("secret"); secret != nil {
		return k, secret.Errorf(`a secret belongs in a file of its own: give "secret-file"`)
	}
	var algorithm string
	algorithms := []string{string(keychain.MD5), string(keychain.HMACSHA1), string(keychain.HMACSHA256), string(keychain.HMACSHA384), string(keychain.HMACSHA512)}
	err := v.Mapping("a key", document.Keys{
		"id":           document.Into(&k.ID, readKeyID),
		"algorithm":    document.Into(&algorithm, document.Keyword(algorithms)),
		"secret-file":  document.Into(&k.SecretFile, r.path),
		"send-from":    document.Into(&k.SendFrom, readTime),
		"send-until":   document.Into(&k.SendUntil, readTime),
		"accept-from":  document.Into(&k.AcceptFrom, readTime),
		"accept-until": document.Into(&k.AcceptUntil, readTime),
	})
	k.Algorithm = keychain.Algorithm(algorithm)
	return k, cmp.Or(err, v.Require("a key", "id", "algorithm", "secret-file"))
}

func readKeyID(v *document.Value) (uint64, error) {
	const rsvpBits = 48
	word, err := document.Word(v)
	if err != nil {
		return 0, err
	}
	id, err := strconv.ParseUint(word, 10, rsvpBits)
	if err != nil {
		return 0, v.Errorf("a key's ID is a whole number, up to %d for OSPF and of %d bits for RSVP, not %s", math.MaxUint8, rsvpBits, textfile.Quote(word))
	}
	return id, nil
}

// readTime demands the zone, since neighbours must mean the same instant.
func readTime(v *document.Value) (time.Time, error) {
	text, err := document.Text(v)
	if err != nil {
		return time.Time{}, err
	}
	at, err := time.Parse(time.RFC3339, strings.Replace(text, " ", "T", 1))
	if err != nil {
		return at, v.Errorf("%s is not a time with its zone, such as 2030-01-31T00:00:00Z", textfile.Quote(text))
	}
	return at.UTC(), nil
}

// authentication takes from the default what it is not told.
func (r *reader) authentication(v *document.Value) (Authentication, error) {
	a := r.Security.Default
	err := v.Mapping("authentication", document.Keys{
		"ospf":               document.Into(&a.OSPF, r.knownChain),
		"rsvp":               document.Into(&a.RSVP, r.knownChain),
		"handshake-optional": document.Into(&a.HandshakeOptional, document.Bool),
	})
	if given := v.Get("handshake-optional"); err == nil && given != nil && a.HandshakeOptional && a.RSVP == "" {
		err = given.Errorf("handshake-optional needs keys for rsvp")
	}
	a.HandshakeOptional = a.HandshakeOptional && a.RSVP != ""
	return a, err
}

func (r *reader) knownChain(v *document.Value) (string, error) {
	switch name, err := document.Name(v); {
	case err != nil || name == noKeys:
		return "", err
	case r.Security.Chains[name] == nil:
		return "", v.Errorf("unknown key chain %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(r.Security.Chains))))
	default:
		return name, nil
	}
}

func (s Security) lines() lines {
	at := func(key string, t time.Time) lines { return when(!t.IsZero(), always(key, t.Format(time.RFC3339Nano))) }
	return slices.Concat(
		list("key-chains", s.Chains, func(name string, keys []Key) lines {
			return slices.Concat(pair("name", name), items("keys", keys, func(k Key) lines {
				return slices.Concat(always("id", k.ID), pair("algorithm", k.Algorithm), pair("secret-file", k.SecretFile),
					at("send-from", k.SendFrom), at("send-until", k.SendUntil), at("accept-from", k.AcceptFrom), at("accept-until", k.AcceptUntil))
			}))
		}),
		when(s.Default != Authentication{}, s.Default.lines()))
}

func (a Authentication) lines() lines {
	return section("authentication", slices.Concat(
		pair("ospf", cmp.Or(a.OSPF, noKeys)), pair("rsvp", cmp.Or(a.RSVP, noKeys)), always("handshake-optional", a.HandshakeOptional)))
}
