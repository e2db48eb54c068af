// Package web serves the live map. What some nodes say over gNMI goes in and, for
// a lab, what only the lab knows. Out come a page, which is embedded, and the
// JSON that it draws. The page's steps go to the lab; a real network is only read.
package web

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"path"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/topology"
	"github.com/gmplsd/gmplsd/internal/web/ladder"
)

// AnyPort is where the map is served unless its user says otherwise.
const AnyPort = "127.0.0.1:0"

const maxStep = 64 << 10

//go:embed page
var page embed.FS

// contentTypes are not left to the host, whose table may be wrong about scripts.
var contentTypes = map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

// Source is a node to read.
type Source struct {
	ctl.Connection
	// TED is set if its TED is to show the nodes and links that no source owns.
	TED bool
}

// Lab is a simulated network, which the page may change.
type Lab interface {
	// Do takes a step that is written as in a lab file.
	Do(step string) (lines []string, err error)
	Facts() Facts
	Traffic() *ladder.Traffic
}

// Facts are what a lab knows, and its controllers may not.
type Facts struct {
	// Names has the name of each node by its router ID.
	Names map[string]string
	// Cut and Degraded have the names of the links that have such a fibre.
	Cut, Degraded map[string]bool
	// Journal has the latest that the lab has told, the oldest first.
	Journal []string
}

// Options say what to show, and to whom.
type Options struct {
	Sources []Source
	// Places has the coordinates of nodes by their names.
	Places map[string]topology.Place
	// Lab is nil for a real network.
	Lab Lab
	// Insecure lets anyone on this host do without the key.
	Insecure bool
}

// PlacesOf returns the coordinates that a lab or topology file has.
func PlacesOf(file *labfile.Lab) map[string]topology.Place {
	places := map[string]topology.Place{}
	for _, n := range file.Nodes {
		if n.Place != nil {
			places[n.Name] = *n.Place
		}
	}
	return places
}

// Server is a map that is, or is about to be, served.
type Server struct {
	listener net.Listener
	// host is the one that the user asked for.
	host     string
	loopback bool
	// key is empty if none is needed.
	key     string
	options Options
	mirrors []*mirror
	// follow begins to read the nodes, which are spared that until somebody looks.
	follow func()
}

// Listen binds the map's address.
func Listen(address string, options Options) (*Server, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("the map's address %q is not HOST:PORT", address)
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("serving the map: %w", err)
	}
	s := &Server{listener: listener, host: host, loopback: listener.Addr().(*net.TCPAddr).IP.IsLoopback(), options: options}
	if !options.Insecure || !s.loopback {
		s.key = rand.Text()
	}
	for _, source := range options.Sources {
		s.mirrors = append(s.mirrors, &mirror{source: source})
	}
	return s, nil
}

// Address returns the HOST:PORT at which this host reaches the map.
func (s *Server) Address() string {
	address := *s.listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return address.String()
}

// URL is the one to open. Its fragment has the key, which so reaches no log.
func (s *Server) URL() string {
	if s.key == "" {
		return "http://" + s.Address() + "/"
	}
	return "http://" + s.Address() + "/#" + s.key
}

// Serve serves until the context ends.
func (s *Server) Serve(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var following sync.WaitGroup
	var first sync.Once
	defer func() {
		stop()
		first.Do(func() {}) // No late request may begin what is being waited for.
		following.Wait()
	}()
	s.follow = func() {
		first.Do(func() {
			for _, m := range s.mirrors {
				following.Go(func() { m.run(ctx) })
			}
		})
	}
	server := &http.Server{
		Handler: s.guarded(s.routes()), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute,
	}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serving the map: %w", err)
	}
	return nil
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", serveFile)
	mux.HandleFunc("GET /page/{file}", serveFile)
	if s.options.Lab == nil {
		mux.HandleFunc("GET /network", s.keyed(s.serveNetwork))
		return mux
	}
	// There is nothing secret in a simulation.
	mux.HandleFunc("GET /network", s.serveNetwork)
	mux.HandleFunc("GET /ladder", s.serveLadder)
	mux.HandleFunc("POST /steps", s.keyed(s.takeStep))
	return mux
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(r.PathValue("file"), "index.html")
	data, err := page.ReadFile("page/" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // The browser has gone.
}

func (s *Server) serveNetwork(w http.ResponseWriter, r *http.Request) {
	s.follow()
	var facts Facts
	if s.options.Lab != nil {
		facts = s.options.Lab.Facts()
	}
	var views []view
	for _, m := range s.mirrors {
		views = append(views, m.view())
	}
	p := draw(views, facts, s.options.Places)
	p.Lab = s.options.Lab != nil
	p.Steps = p.Lab && s.hasKey(r)
	reply(w, r, p)
}

func (s *Server) serveLadder(w http.ResponseWriter, r *http.Request) {
	episodes, err := s.options.Lab.Traffic().Episodes(r.FormValue("service"))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	reply(w, r, episodes)
}

func (s *Server) takeStep(w http.ResponseWriter, r *http.Request) {
	// No form of another site's can send this type.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		http.Error(w, "a step is sent as application/json", http.StatusUnsupportedMediaType)
		return
	}
	step, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxStep))
	var lines []string
	if err == nil {
		lines, err = s.options.Lab.Do(string(step))
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	reply(w, r, lines)
}

// reply spares a page that asks again and again what it has already.
func reply[T any](w http.ResponseWriter, r *http.Request, value T) {
	body, err := json.Marshal(value)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	tag := fmt.Sprintf(`"%x"`, sha256.Sum256(body))
	w.Header().Set("ETag", tag)
	if r.Header.Get("If-None-Match") == tag {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(body) // The browser has gone.
}
