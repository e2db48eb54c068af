package live

import (
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
)

// ExportOptions say what to export.
type ExportOptions struct {
	Dir string
	// FirstPort is the first node's port on loopback, for gNMI and for the UDP
	// transport. The next is its switch's, and so on for each node.
	FirstPort int
	// Insecure has the daemons use plain text, and makes no certificates.
	Insecure bool
}

// Exported is a node's configuration file, and the addresses that it names.
type Exported struct {
	Endpoint
	File string
}

// Export writes each node's configuration for gmplsd. It writes nothing if that
// would replace a file.
func Export(lab *labfile.Lab, options ExportOptions) ([]Exported, error) {
	if last := math.MaxUint16 + 1 - 2*len(lab.Nodes); options.FirstPort < 1 || options.FirstPort > last {
		return nil, fmt.Errorf("with %d nodes the first port must be from 1 to %d, not %d", len(lab.Nodes), last, options.FirstPort)
	}
	plant, err := network.NewPlant(lab, timer.NewQueue(time.Time{}))
	if err != nil {
		return nil, err
	}
	address := func(offset int) string { return net.JoinHostPort(loopback, strconv.Itoa(options.FirstPort+offset)) }
	members := membersOf(plant.Sites())
	exported := make([]Exported, len(members))
	for i, m := range members {
		m.udp, m.GNMI, m.Endpoint.Switch = address(2*i), address(2*i), address(2*i+1)
		exported[i] = Exported{m.Endpoint, filepath.Join(options.Dir, m.configFile())}
	}
	files, err := configurations(plant, members, options.Insecure)
	if err != nil {
		return nil, err
	}
	if !options.Insecure {
		credentials, err := certificates(members)
		if err != nil {
			return nil, err
		}
		files = append(files, credentials...)
	}
	return exported, createAll(options.Dir, files)
}

// createAll makes all of the files, or none.
func createAll(dir string, files []file) error {
	for _, f := range files {
		if err := checkFree(filepath.Join(dir, f.name)); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	for i, f := range files {
		if err := f.create(dir); err != nil {
			for _, made := range files[:i] {
				err = errors.Join(err, os.Remove(filepath.Join(dir, made.name)))
			}
			return err
		}
	}
	return nil
}
