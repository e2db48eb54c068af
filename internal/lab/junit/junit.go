// Package junit writes the result of a lab run as JUnit XML, for people's own
// CI. The file is a suite, with a case for each expect and one for the invariants.
package junit

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// Start is how everything that Write writes begins.
const Start = xml.Header + "<testsuites"

type document struct {
	XMLName xml.Name `xml:"testsuites"`
	Suite   suite    `xml:"testsuite"`
}

type suite struct {
	Name     string     `xml:"name,attr"`
	Tests    int        `xml:"tests,attr"`
	Failures int        `xml:"failures,attr"`
	Errors   int        `xml:"errors,attr"`
	Skipped  int        `xml:"skipped,attr"`
	Cases    []testCase `xml:"testcase"`
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	File    string   `xml:"file,attr"`
	Line    int      `xml:"line,attr,omitempty"`
	Failure *outcome `xml:"failure"`
	Skipped *outcome `xml:"skipped"`
}

type outcome struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// Write writes what a run of a file found. It gives no times, so the same file
// and seed give the same bytes.
func Write(w io.Writer, file string, l *labfile.Lab, result *lab.Result) error {
	s := suite{Name: file}
	failures := map[int][]string{}
	for _, f := range result.Report.Failures {
		failures[f.Line] = append(failures[f.Line], f.Text)
	}
	for _, e := range expects(l) {
		c := testCase{Name: fmt.Sprintf("line %d: expect %s", e.line, strings.Join(e.subjects, ", ")), Line: e.line, Failure: failure(failures[e.line])}
		if c.Failure == nil && e.through > result.Expectations {
			c.Skipped = &outcome{Message: "the run ended before this step"}
		}
		s.add(c)
	}
	var violations []string
	for _, v := range result.Report.Violations {
		violations = append(violations, fmt.Sprintf("at %.3f s: %s", v.At.MS()/1000, v.Text))
	}
	s.add(testCase{Name: "invariants", Failure: failure(violations)})
	text, err := xml.MarshalIndent(document{Suite: s}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func (s *suite) add(c testCase) {
	c.Class, c.File = s.Name, s.Name
	s.Cases, s.Tests = append(s.Cases, c), s.Tests+1
	if c.Failure != nil {
		s.Failures++
	}
	if c.Skipped != nil {
		s.Skipped++
	}
}

func failure(texts []string) *outcome {
	if len(texts) == 0 {
		return nil
	}
	return &outcome{texts[0], strings.Join(texts, "\n")}
}

// expectation is the expect steps on one line, which a report does not tell apart.
type expectation struct {
	line     int
	subjects []string
	// through counts the file's expect steps up to the last of these.
	through int
}

func expects(l *labfile.Lab) (all []expectation) {
	count := 0
	for _, step := range l.Steps {
		want, ok := step.Action.(labfile.Expect)
		if !ok {
			continue
		}
		if len(all) == 0 || all[len(all)-1].line != step.At.Line {
			all = append(all, expectation{line: step.At.Line})
		}
		count++
		last := &all[len(all)-1]
		last.subjects, last.through = append(last.subjects, subject(want)), count
	}
	return all
}

func subject(want labfile.Expect) string {
	if want.Service == "" {
		return "the network"
	}
	return strings.TrimSpace(want.Service + " " + want.State)
}
