package config

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// lines is a part of a YAML file.
type lines []string

// plain matches what YAML takes as it stands.
var plain = regexp.MustCompile(`^(-\d|[\pL\d/])([-\pL\d./_]|:\d)*$`)

func scalar[T any](value T) string {
	text := fmt.Sprint(value)
	if !plain.MatchString(text) || strings.EqualFold(text, "null") {
		return strconv.Quote(text)
	}
	return text
}

func always[T comparable](key string, value T) lines { return lines{key + ": " + scalar(value)} }

// pair leaves out a zero value.
func pair[T comparable](key string, value T) lines {
	return when(value != *new(T), always(key, value))
}

func when(wanted bool, l lines) lines {
	if !wanted {
		return nil
	}
	return l
}

// row writes a list on one line, and leaves out an empty one.
func row[T any](key string, values []T, write func(T) string) lines {
	return when(len(values) > 0, lines{key + ": " + flow(values, write)})
}

func flow[T any](values []T, write func(T) string) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = write(value)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func section(key string, body lines) lines {
	return when(len(body) > 0, append(lines{key + ":"}, indent(body, "  ")...))
}

func indent(body lines, first string) (indented lines) {
	for _, line := range body {
		indented, first = append(indented, first+line), "  "
	}
	return indented
}

func items[T any](key string, values []T, write func(T) lines) lines {
	var body lines
	for _, value := range values {
		body = append(body, indent(write(value), "- ")...)
	}
	return section(key, body)
}

func list[K cmp.Ordered, V any](key string, entries map[K]V, write func(K, V) lines) lines {
	return items(key, slices.Sorted(maps.Keys(entries)), func(name K) lines { return write(name, entries[name]) })
}
