package daemon

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/internal/daemon/store"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// override is what the store holds of a service, a neighbour or a link that is
// not as the file has it. The later change wins, so an override lapses once the
// file's entry is edited. The keys are a stored format: add to them, and change none.
type override struct {
	// Entry is absent if the file's entry was deleted.
	Entry json.RawMessage `json:"entry,omitempty"`
	// File is what the file had at the time, if anything.
	File json.RawMessage `json:"file,omitempty"`
}

// openStore lays the stored configuration over the file's, and returns the
// services' records.
func (d *Daemon) openStore() (map[string][]byte, error) {
	if d.config.Store == "" {
		return nil, errors.New("the configuration names no store")
	}
	opened, contents, err := store.Open(store.Options{Path: d.config.Store, Owner: d.config.RouterID, MaxSize: d.options.storeLimit})
	if err != nil {
		return nil, err
	}
	d.store = opened
	d.onClose(opened.Close)
	switch opened.Found {
	case store.Absent:
		d.log.Info("there was no store, so a new one was made", "path", d.config.Store)
	case store.MetaPageDamaged:
		d.log.Warn("one of the store's two meta pages is damaged, by a power cut or a failing disk; the other has every acknowledged change", "path", d.config.Store)
	case store.Intact:
	}
	file, lapsed := d.config.Settings, store.Contents{}
	var change settings.Change
	var errs [4]error
	change.Services, errs[0] = readOverrides(contents, store.Services, file.Services, lapsed)
	change.Neighbours, errs[1] = readOverrides(contents, store.Neighbours, file.Neighbours, lapsed)
	change.Links, errs[2] = readOverrides(contents, store.Links, file.Links, lapsed)
	change.Drained, errs[3] = readDrained(contents, file.Drained, lapsed)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, fmt.Errorf("cannot use the store %s, which a newer gmplsd may have written: %w", d.config.Store, err)
	}
	running := file.With(change)
	if err := running.Validate(d.config.RouterID, d.config.Modes...); err != nil {
		if len(contents[store.Neighbours])+len(contents[store.Links]) > 0 {
			err = fmt.Errorf("the file does not fit what was configured over gNMI, which is in %s: %w", d.config.Store, err)
		}
		return nil, err
	}
	d.running = newRunning(running)
	d.lapsed = lapsed
	return contents[store.Records], nil
}

// dropLapsed waits until the start is sure, so that a mistake in the file costs
// nothing that was configured over gNMI.
func (d *Daemon) dropLapsed() {
	for _, table := range slices.Sorted(maps.Keys(d.lapsed)) {
		for _, name := range slices.Sorted(maps.Keys(d.lapsed[table])) {
			d.log.Warn("the file has changed an entry, and wins over what was configured over gNMI", "list", string(table), "name", name)
		}
	}
	d.store.Defer(d.lapsed)
}

func readOverrides[E settings.Entry](contents store.Contents, table store.Table, file map[string]E, lapsed store.Contents) (map[string]*E, error) {
	entries := map[string]*E{}
	for name, row := range contents[table] {
		var o override
		err := json.Unmarshal(row, &o)
		entry, entryErr := decode[E](o.Entry)
		// Read and written again, it is spelt as this version would spell it.
		then, fileErr := decode[E](o.File)
		switch err = errors.Join(err, entryErr, fileErr); {
		case err != nil:
			return nil, fmt.Errorf("%q among its %s: %w", name, table, err)
		case bytes.Equal(encode(then), encode(find(file, name))):
			entries[name] = entry
		default:
			lapsed.Put(table, name, nil)
		}
	}
	return entries, nil
}

// drainedRow is in the node's table while that setting is not as the file has it.
const drainedRow = "drained"

func readDrained(contents store.Contents, file bool, lapsed store.Contents) (drained *bool, err error) {
	for name, row := range contents[store.Node] {
		if name != drainedRow || json.Unmarshal(row, &drained) != nil || drained == nil {
			return nil, fmt.Errorf("the node's setting %q cannot be read", name)
		}
		if *drained == file {
			lapsed.Put(store.Node, name, nil)
		}
	}
	return drained, nil
}

// rows returns what the store must hold after a change, of each entry that it names.
func (d *Daemon) rows(change settings.Change) store.Contents {
	file, rows := d.config.Settings, store.Contents{}
	addOverrides(rows, store.Services, change.Services, file.Services)
	addOverrides(rows, store.Neighbours, change.Neighbours, file.Neighbours)
	addOverrides(rows, store.Links, change.Links, file.Links)
	if drained := change.Drained; drained != nil {
		if rows.Put(store.Node, drainedRow, nil); *drained != file.Drained {
			rows.Put(store.Node, drainedRow, strconv.AppendBool(nil, *drained))
		}
	}
	return rows
}

func addOverrides[E settings.Entry](rows store.Contents, table store.Table, entries map[string]*E, file map[string]E) {
	for name, entry := range entries {
		var row []byte
		if o := (override{encode(entry), encode(find(file, name))}); !bytes.Equal(o.Entry, o.File) {
			row, _ = json.Marshal(o) // It holds only JSON.
		}
		rows.Put(table, name, row)
	}
}

func encode[E settings.Entry](entry *E) []byte {
	if entry == nil {
		return nil
	}
	text, _ := settings.Marshal(*entry) // An entry holds nothing that JSON cannot.
	return text
}

func decode[E settings.Entry](text []byte) (*E, error) {
	if text == nil {
		return nil, nil
	}
	entry, err := settings.Unmarshal[E](text)
	return &entry, err
}

// noteWrite hears how each write to the store went.
func (d *Daemon) noteWrite(err error) {
	if err != nil {
		d.metrics.storeFailures.Inc()
		d.journal.complain("cannot write the store", "error", err)
	}
	// Two goroutines write, so the loop asks the store which had the last word.
	d.loop.Post(func() { d.node.SetStoreFault(d.store.Fault()) })
}
