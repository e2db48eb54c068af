package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func TestTheProbesPortsKeepWhatIsConfigured(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	lab, err := labfile.Parse(textfile.File{Name: "lab.yaml", Text: "nodes: [A, B, C]\nlinks: [{ends: [A, B]}, {ends: [A, C]}]"}, labfile.Options{})
	must(err)
	events := loop.New()
	plant, err := network.NewPlant(lab, events.Queue())
	must(err)
	device, err := agent.New(plant.Sites()[0].Switch, events.Call, agent.Options{Quirks: agent.Quirks{Taps: true, Lacks: []string{"components/.../output-power"}}})
	must(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	go events.Run(t.Context())
	go func() { _ = device.Serve(listener) }()
	defer device.Close()

	rows := []string{
		`{name: "west", in: "A-B", out: "A-B", monitor: "unlisted", lldp: "osc-1"}`,
		`{name: "absent", in: "in-9", out: "out-9", monitor: "OCM-A-C"}`,
		`{name: "c1", lldp: "eth-1"}`,
	}
	file := filepath.Join(t.TempDir(), "a.yaml")
	text := fmt.Sprintf(`{name: A, router-id: 10.0.0.1, udp: "127.0.0.1:7701", gnmi: {listen: "127.0.0.1:9339", insecure: true}, store: a.db,
  switch: {model: roadm, address: "%s", insecure: true, ports: [%s]}}`, listener.Addr(), strings.Join(rows, ", "))
	var out strings.Builder
	cmd := newProbe()
	cmd.SetArgs([]string{"--config", file})
	cmd.SetOut(&out)
	must(errors.Join(os.WriteFile(file, []byte(text), 0o600), cmd.ExecuteContext(t.Context())))
	// A-C is not given the monitor that its name suggests, since another port has it.
	for _, want := range []string{rows[0], rows[1], `lldp: "eth-1"}`, `{name: "A-C", in: "A-C"}`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is not in:\n%s", want, &out)
		}
	}
}
