package live

import (
	"errors"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/web"
	"github.com/gmplsd/gmplsd/internal/web/ladder"
)

// journalLength is how many of the lines that were told the map has.
const journalLength = 40

func (l *Lab) serveMap() (err error) {
	if l.options.Web == "" {
		return nil
	}
	options := web.Options{Places: web.PlacesOf(l.file), Lab: mapped{l}, Insecure: l.options.Insecure}
	for _, m := range l.members {
		c := ctl.Connection{Address: m.GNMI, Insecure: l.options.Insecure, Timeout: l.patience()}
		if files := l.Operator(); !c.Insecure {
			c.CA, c.Certificate, c.Key = files.CA, files.Certificate, files.Key
		}
		options.Sources = append(options.Sources, web.Source{Connection: c})
	}
	if l.web, err = web.Listen(l.options.Web, options); err != nil {
		return err
	}
	served := make(chan error, 1)
	go func() { served <- l.web.Serve(l.life) }()
	l.onStop(func() error { return <-served })
	return nil
}

// MapURL returns the address to open in a browser, or nothing if no map is served.
func (l *Lab) MapURL() string {
	if l.web == nil {
		return ""
	}
	return l.web.URL()
}

// mapped is the lab as the map sees it.
type mapped struct{ *Lab }

func (l mapped) Traffic() *ladder.Traffic { return &l.traffic }

func (l mapped) Do(step string) ([]string, error) {
	select {
	case <-l.converged:
	default:
		return nil, errors.New("the network has not converged yet")
	}
	lines, err := l.do(l.life, step)
	l.tell(lines...)
	return lines, err
}

func (l mapped) Facts() web.Facts {
	facts := web.Facts{Names: map[string]string{}, Cut: map[string]bool{}}
	for _, m := range l.members {
		facts.Names[m.ID.String()] = m.Name
	}
	_ = l.plant.loop.Call(func() { // A lab that is stopping has no cuts.
		facts.Degraded = maps.Clone(l.plant.degraded)
		for _, link := range l.file.Links {
			facts.Cut[link.Name] = l.plant.IsCut(link)
		}
	})
	l.telling.Lock()
	defer l.telling.Unlock()
	facts.Journal = slices.Clone(l.journal)
	return facts
}
