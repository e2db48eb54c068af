package junit

import (
	"bytes"
	"encoding/xml"
	"reflect"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func TestARunThatEndsEarly(t *testing.T) {
	l, err := labfile.Parse(textfile.File{Name: "lab.yaml", Text: `links: [{ends: [A, B]}]
steps: [{add: {name: "<s&1>", from: A, to: B}},
  {expect: {service: "<s&1>", state: up}},
  {expect: {alarms: 1}}, {expect: {alarms: 2}},
  {expect: {alarms: 0}}]`}, labfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := Write(&out, "lab.yaml", l, &lab.Result{Expectations: 3, Report: &report.Report{
		Failures:   []report.Failure{{Line: 4, Text: "one ]]>"}, {Line: 4, Text: "two"}},
		Violations: []report.Violation{{At: 1500e6, Text: "not quiet"}},
	}}); err != nil {
		t.Fatal(err)
	}
	var got document
	if err := xml.Unmarshal(out.Bytes(), &got); err != nil || !strings.HasPrefix(out.String(), Start) {
		t.Fatalf("%v in %s", err, &out)
	}
	const file = "lab.yaml"
	want := suite{Name: file, Tests: 4, Failures: 2, Skipped: 1, Cases: []testCase{
		{"line 3: expect <s&1> up", file, file, 3, nil, nil},
		{"line 4: expect the network, the network", file, file, 4, &outcome{"one ]]>", "one ]]>\ntwo"}, nil},
		{"line 5: expect the network", file, file, 5, nil, &outcome{Message: "the run ended before this step"}},
		{"invariants", file, file, 0, &outcome{"at 1.500 s: not quiet", "at 1.500 s: not quiet"}, nil},
	}}
	if !reflect.DeepEqual(got.Suite, want) {
		t.Errorf("got %s", &out)
	}
}
