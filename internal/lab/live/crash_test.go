package live

import (
	"os"
	"runtime"
	"testing"

	"github.com/gmplsd/gmplsd/internal/web"
)

func TestAControllerCrashesAndRestarts(t *testing.T) {
	t.Parallel()
	programs := map[string]string{"in one process": ""}
	if runtime.GOOS == "linux" {
		var err error
		programs["in processes"], err = os.Executable()
		must(t, err)
	}
	for name, program := range programs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := start(t, "links: [{ends: [A, B]}]", Options{Program: program, Insecure: true, Web: web.AnyPort})
			do(t, l, "add: {name: s1, from: A, to: B}")
			first := l.Endpoints()[0]
			do(t, l, "crash: A")
			_, err := Do(l.Dir(), "crash: A")
			wantError(t, err, "stopped already")
			must(t, l.plant.loop.Call(func() {
				if got := l.members[0].Site.Switch.Installed(); len(got) != 2 {
					t.Errorf("the crash left the cross-connects %v", got)
				}
			}))
			do(t, l, "restart: A")
			awaitService(t, l, "s1", "up on A > B")
			if second := l.Endpoints()[0]; second.GNMI != first.GNMI || program != "" && second.PID == first.PID {
				t.Errorf("the endpoint was %v, and is %v", first, second)
			}
			until(t, "the map has read the new daemon's capture", func() bool {
				episodes, err := l.traffic.Episodes("s1")
				must(t, err)
				resvs := 0
				for _, e := range episodes {
					for _, rung := range e.Rungs {
						if rung.Kind == "Resv" {
							resvs++
						}
					}
				}
				return resvs > 1
			})
			do(t, l, "drain: B")
			do(t, l, "restart: {node: B, disk: lost}")
			if drained, err := l.members[1].operator.count(t.Context(), "gmpls/node/state/drained"); err != nil || drained != 0 {
				t.Errorf("without its disk, B is still drained (%v)", err)
			}
		})
	}
}
