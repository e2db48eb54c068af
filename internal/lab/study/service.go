package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// ServiceKeys lists the keys of a service that mean something for any two ends.
func ServiceKeys() []string {
	return []string{"signal", "ghz", "gbps", "channels", "direction", "protection"}
}

// ParseService reads a kind of request, such as "gbps: 400, direction: one-way".
// The braces of a mapping may be left out.
func ParseService(lab *labfile.Lab, file textfile.File) (Service, error) {
	if file.Text = strings.TrimSpace(file.Text); !strings.HasPrefix(file.Text, "{") {
		file.Text = "{" + file.Text + "}"
	}
	v, err := document.Parse(file)
	if err != nil {
		return Service{}, err
	}
	allowed := document.Keys{}
	for _, key := range ServiceKeys() {
		allowed[key] = func(*document.Value) error { return nil }
	}
	if err := v.Mapping("a study's service", allowed); err != nil {
		return Service{}, err
	}
	s := Service{file.Text, service.NewOrder("request", "anywhere")}
	return s, filekeys.Scope{Modes: lab.Modes}.ReadService(v, &s.order, nil)
}

// usualServices returns the first mix of signals that the most links can carry.
func usualServices(lab *labfile.Lab) ([]Service, error) {
	var rates []string
	for _, mode := range lab.Modes {
		if keys := fmt.Sprintf("gbps: %g", mode.Rate.Gbps()); !slices.Contains(rates, keys) {
			rates = append(rates, keys)
		}
	}
	var best []Service
	most := -1
	for _, mix := range [][]string{
		rates, {"ghz: 37.5", "ghz: 50", "ghz: 75", "ghz: 100"},
		{"signal: och"}, {"signal: vc-4"}, {"signal: odu0"}, {"signal: fibre"},
	} {
		var services []Service
		carrying := len(lab.Links)
		for _, keys := range mix {
			s, err := ParseService(lab, textfile.File{Name: "the usual service", Text: keys})
			if err != nil {
				return nil, err
			}
			services, carrying = append(services, s), min(carrying, linksFor(lab, s.order.Signal))
		}
		if len(services) > 0 && carrying > most {
			best, most = services, carrying
		}
	}
	return best, nil
}

// linksFor counts the links whose lines can carry a signal.
func linksFor(lab *labfile.Lab, signal gmpls.Signal) (links int) {
	forms, _ := node.TechnologiesWith(lab.Modes).Traffic(signal) // A signal without a form has no link.
	for _, link := range lab.Links {
		empty := link.Line.Advertise(technology.Unused)
		if slices.ContainsFunc(forms, func(t technology.Traffic) bool {
			free, _ := t.Room(empty, gmpls.DefaultPriority)
			return !free.IsEmpty()
		}) {
			links++
		}
	}
	return links
}
