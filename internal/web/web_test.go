package web_test

import (
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/web"
)

func TestOnlyItsOwnPageMayTakeAStep(t *testing.T) {
	t.Parallel()
	url := startLab(t, "links: [{ends: [A, B]}]", live.Options{Web: web.AnyPort}).MapURL()
	const cut = `{"cut": "A-B"}`
	for _, c := range []struct {
		path, step, header string
		want               int
	}{
		{"", "", "Host: localhost:1234", http.StatusOK},
		{"", "", "Sec-Fetch-Site: cross-site", http.StatusOK},
		{"", "", "Host: rebound.example", http.StatusForbidden},
		{"network", "", "Host: localhost.example", http.StatusForbidden},
		{"network", "", "Sec-Fetch-Site: same-site", http.StatusForbidden},
		{"network", "", "Authorization: none", http.StatusOK},
		{"page/missing.js", "", "Accept: */*", http.StatusNotFound},
		{"steps", "", "Accept: */*", http.StatusMethodNotAllowed},
		{"steps", cut, "Origin: http://other.example", http.StatusForbidden},
		{"steps", cut, "Origin: http://127.0.0.1:1", http.StatusForbidden},
		{"steps", cut, "Origin: null", http.StatusForbidden},
		{"steps", cut, "Content-Type: text/plain", http.StatusUnsupportedMediaType},
		{"steps", cut, "Authorization: Bearer guess", http.StatusUnauthorized},
		{"steps", `{"cut": "A-C"}`, "Accept: */*", http.StatusBadRequest},
		{"steps", strings.Repeat(" ", 65<<10) + cut, "Accept: */*", http.StatusBadRequest},
	} {
		if got, body := call(t, url, c.path, c.step, c.header); got != c.want {
			t.Errorf("/%s with %s: got %d, want %d: %s", c.path, c.header, got, c.want, body)
		}
	}
	await(t, url, "network", `"steps":true`, `"name":"A-B"`, `"fault":""`, `"journal":[]`)
}

func TestStripsHaveWhatTheSwitchesCarry(t *testing.T) {
	t.Parallel()
	url := startLab(t, `
links:
  - {ends: [A, B], line: flexgrid, reserved: [[191.325, 191.5]]}
  - {ends: [C, D], line: stm-4}
steps:
  - add: {name: wide, from: A, to: B, thz: 193.1, ghz: 75}
  - add: {name: narrow, from: C, to: D, signal: vc-4}
  - drain: C-D`, live.Options{Web: web.AnyPort, Insecure: true}).MapURL()
	await(t, url, "network",
		`"axis":"mhz","low":191325000,"high":196125000,"blocks":[{"low":191325000,"high":191500000,"service":""`,
		`{"low":193062500,"high":193137500,"service":"wide","channel":"193.10 THz / 75 GHz"}]`,
		`"axis":"slots","low":0,"high":12,"blocks":[{"low":0,"high":3,"service":"narrow"`,
		`"fault":"drained","drained":true,"used":1,"total":4,"unit":"× vc-4"`)
	await(t, url, "ladder?service=narrow", `"kind":"Path"`, `"kind":"Resv"`, "(VC-4 #1)")
}

func TestAreasClientsAndAdjacenciesShow(t *testing.T) {
	t.Parallel()
	url := startLab(t, `
nodes: [{name: A, adapters: {line: otu2, count: 1}}, B, {name: C, adapters: {line: otu2, count: 1}}, {name: U, role: client}]
links: [{ends: [A, B]}, {ends: [B, C]}, {ends: [C, D], area: 1}, {ends: [U, A]}]
steps: [add: {name: fa, from: A, to: C, provides: adjacency}, add: {name: s1, from: A, to: C, signal: odu1}]`,
		live.Options{Web: web.AnyPort, Insecure: true}).MapURL()
	await(t, url, "network", `"name":"U","place":null,"state":"up","client":true`, `"area":"0.0.0.1"`,
		`"adjacency":{"kind":"adjacency","status":"up","service":"fa","carries":["s1"]}`)
	if _, body := call(t, url, "network", ""); strings.Count(body, `"adjacency":`) != 1 {
		t.Errorf("the two ends of an adjacency are not one link: %s", body)
	}
}

func TestAPictureSaysWhileItIsIncomplete(t *testing.T) {
	t.Parallel()
	slow, err := net.Listen("tcp", web.AnyPort)
	must(t, err)
	url := serve(t, web.Options{Sources: []web.Source{{Connection: ctl.Connection{Address: slow.Addr().String(), Insecure: true, Timeout: time.Minute}}}})
	await(t, url, "network", `"awaited":1`)
	must(t, slow.Close())
	await(t, url, "network", `"awaited":0`)
}

func TestOneNodeOfARealNetworkGivesTheTopology(t *testing.T) {
	t.Parallel()
	l := startLab(t, `
links: [{ends: [A, B]}, {name: far, ends: [B, C]}, {ends: [A, C], km: 500}]
steps: [add: {name: s1, from: A, to: C, protection: 1+1}]`, live.Options{Insecure: true})
	a := ctl.Connection{Address: l.Endpoints()[0].GNMI, Insecure: true, Timeout: time.Minute}
	url := serve(t, web.Options{Sources: []web.Source{{Connection: a, TED: true}, {Connection: a}}})
	await(t, url, "network", `"lab":false,"steps":false`, `"awaited":0`,
		`"name":"B-C","ends":["10.0.0.2","10.0.0.3"],"line":"","fault":"","drained":false,"used":1,"total":96`,
		`{"from":"10.0.0.2","to":"10.0.0.3","link":"10.0.0.2#2"}`,
		`"failed":false,"legs":[{"from":"10.0.0.1","to":"10.0.0.3","link":"10.0.0.1#2"}]`)
	if _, body := call(t, url, "network", ""); strings.Count(body, `"name":"s1"`) != 1 {
		t.Errorf("a node that is named twice shows twice: %s", body)
	}
	if got, _ := call(t, url, "network", "", "Authorization: none"); got != http.StatusUnauthorized {
		t.Errorf("without the key: got %d", got)
	}
	if got, _ := call(t, url, "steps", `{"cut": "far"}`); got != http.StatusNotFound {
		t.Errorf("a step: got %d", got)
	}

	_, err := live.Do(l.Dir(), "cut: far")
	must(t, err)
	await(t, url, "network", `"name":"B-C","ends":["10.0.0.2","10.0.0.3"],"line":"","fault":"unusable"`)
	_, err = live.Do(l.Dir(), "crash: A")
	must(t, err)
	await(t, url, "network", `"state":"silent"`, `"status":"unknown"`, a.Address)
}
