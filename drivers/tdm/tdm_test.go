package tdm_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/tdm"
	"github.com/gmplsd/gmplsd/gmpls"
)

func TestWhatCannotBeReadTakesItsWholePort(t *testing.T) {
	model, err := tdm.New(device.Ports{"east": {In: "1-RX", Out: "1-TX"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, leaf := range [][2]string{
		{"slots", "0"}, {"slots", "3-1"}, {"slots", "1-769"}, {"slots", "1,,2"}, {"slots", "1-768,1-768"}, {"unit", "256"}, {"lower-frequency", "193000000"},
	} {
		tree := datatree.New(tdm.Schema())
		entry := tree.Make(tdm.Connections, "1")
		entry.Put("config/source/port", "c1")
		entry.Put("config/destination/port", "1-TX")
		entry.Put("config/destination/slots", "1")
		entry.Put("config/destination/"+leaf[0], leaf[1])
		if _, err := tdm.ReadConnection(entry, "config"); err == nil {
			t.Errorf("%v was accepted", leaf)
		}
		if got := model.Connections(tree); len(got) != 1 || got[0].Out != (gmpls.Endpoint{Port: "east"}) || got[0].Ours {
			t.Errorf("with %v got %+v", leaf, got)
		}
	}
}
