package settings

import (
	"bytes"
	"encoding/json"
	"errors"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// Entry is what a configuration is made of. A store keeps one record for each.
type Entry interface {
	service.Order | Neighbour | Link
}

// storedService adds the name, which an order's own JSON leaves out.
type storedService struct {
	Name *string `json:"name"`
	*service.Order
}

// storedLink gives the line's fields their keys.
type storedLink struct {
	*Link
	*storedLine
}

// storedLine is a technology.LineSpec with keys. A field that is added there
// stops the build until it is added here too.
type storedLine struct {
	Name     string           `json:"line"`
	Channels int              `json:"channels,omitzero"`
	Slots    int              `json:"slots,omitzero"`
	Reserved []gmpls.Spectrum `json:"reserved,omitempty"`
}

// storedForm returns a view of an entry through which JSON reads and writes it.
func storedForm[E Entry](entry *E) any {
	switch e := any(entry).(type) {
	case *service.Order:
		return &storedService{&e.Name, e}
	case *Link:
		return &storedLink{e, (*storedLine)(&e.Line)}
	}
	return entry
}

// Marshal returns an entry's stored form, which is JSON.
func Marshal[E Entry](entry E) ([]byte, error) { return json.Marshal(storedForm(&entry)) }

// Unmarshal is the inverse of Marshal. A key that is not known is an error,
// since a newer program wrote it and to go on would lose a setting.
func Unmarshal[E Entry](record []byte) (E, error) {
	var entry E
	reader := json.NewDecoder(bytes.NewReader(record))
	reader.DisallowUnknownFields()
	if err := reader.Decode(storedForm(&entry)); err != nil {
		return entry, err
	}
	if len(bytes.TrimSpace(record[reader.InputOffset():])) > 0 {
		return entry, errors.New("the record has text after its JSON")
	}
	return entry, nil
}
