package main

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
)

var (
	schemaLiteral = regexp.MustCompile(`ySchema = \[\]byte\{([^}]*)\}`)
	notHex        = regexp.MustCompile(`0x|[,\s]`)
)

// compactSchema takes the indentation out of the zipped JSON that every program
// parses as it starts. That is four fifths of it.
func compactSchema(source []byte) ([]byte, error) {
	at := schemaLiteral.FindSubmatchIndex(source)
	if at == nil {
		return nil, errors.New("there is none")
	}
	start, end := at[2], at[3]
	unzipped, err := gzip.NewReader(hex.NewDecoder(bytes.NewReader(notHex.ReplaceAll(source[start:end], nil))))
	if err != nil {
		return nil, err
	}
	indented, err := io.ReadAll(unzipped)
	if err != nil {
		return nil, err
	}
	var compact, zipped bytes.Buffer
	if err := json.Compact(&compact, indented); err != nil {
		return nil, err
	}
	zipper := gzip.NewWriter(&zipped)
	if _, err := compact.WriteTo(zipper); err != nil {
		return nil, err
	}
	if err := zipper.Close(); err != nil {
		return nil, err
	}
	literal := []byte("\n")
	for line := range slices.Chunk(zipped.Bytes(), 16) {
		for _, b := range line {
			literal = fmt.Appendf(literal, "0x%02x, ", b)
		}
		literal = append(literal, '\n')
	}
	return slices.Concat(source[:start], literal, source[end:]), nil
}
