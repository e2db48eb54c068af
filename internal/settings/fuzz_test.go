package settings_test

import (
	"bytes"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// FuzzUnmarshal reads a record as each kind of entry. What is read must be stored
// again without change, and what is valid must configure a node.
func FuzzUnmarshal(f *testing.F) {
	f.Add(recordOf(f, valid().Services["s1"]))
	f.Add(recordOf(f, valid().Neighbours["B"]))
	f.Add(recordOf(f, valid().Links["A-B"]))
	f.Fuzz(func(t *testing.T, record []byte) {
		s := valid().With(settings.Change{
			Services:   reread[service.Order](t, "s1", record),
			Neighbours: reread[settings.Neighbour](t, "B", record),
			Links:      reread[settings.Link](t, "A-B", record),
		})
		if s.Validate(self) != nil {
			return
		}
		if err := s.Configure(&node.Config{ID: self}); err != nil {
			t.Errorf("valid settings configure no node: %v", err)
		}
	})
}

func recordOf[E settings.Entry](tb testing.TB, entry E) []byte {
	record, err := settings.Marshal(entry)
	if err != nil {
		tb.Fatal(err)
	}
	return record
}

// reread returns the change that a record makes, or nil if it cannot be read.
func reread[E settings.Entry](t *testing.T, name string, record []byte) map[string]*E {
	entry, err := settings.Unmarshal[E](record)
	if err != nil {
		return nil
	}
	written := recordOf(t, entry)
	if again, err := settings.Unmarshal[E](written); err != nil || !bytes.Equal(recordOf(t, again), written) {
		t.Errorf("%s is read back as %+v, %v", written, again, err)
	}
	return map[string]*E{name: &entry}
}
