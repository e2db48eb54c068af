package daemon

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/internal/testenv"
)

func TestOnAFileSystemThatIsReallyFull(t *testing.T) {
	t.Parallel()
	const size = 1 << 20
	disk := t.TempDir()
	if err := unix.Mount("tmpfs", disk, "tmpfs", 0, fmt.Sprint("size=", size)); err != nil {
		testenv.Missing(t, fmt.Sprintf("root, to mount a tmpfs (%v)", err))
	}
	t.Cleanup(func() { _ = unix.Unmount(disk, unix.MNT_DETACH) })
	b := onUDP(t, 2)
	a := b.sites[0]
	a.stop()
	stored, ballast := filepath.Join(disk, "store.db"), filepath.Join(disk, "ballast")
	check(os.WriteFile(stored, must(os.ReadFile(a.path("store.db"))), 0o600))
	check(os.Remove(a.path("store.db")))
	check(os.Symlink(stored, a.path("store.db")))
	a.start()
	b.lightUp()

	if os.WriteFile(ballast, make([]byte, size), 0o600) == nil {
		t.Fatal("the ballast did not fill the disk")
	}
	// The store first uses up the free pages that it has.
	var err error
	var name string
	taken := 0
	for ; err == nil && taken < 1000; taken++ {
		name = fmt.Sprintf("%0250d", taken)
		err = a.order(name, "X")
	}
	wantCode(t, err, codes.ResourceExhausted, "no space left")
	wantUnchanged := func() {
		if a.awaitS1("up"); len(a.serviceNames()) != taken || a.leaf(name, "/config/to") != "" {
			t.Errorf("%d services, want %d without the refused one", len(a.serviceNames()), taken)
		}
	}
	wantUnchanged()
	a.restart()
	wantUnchanged()
	for more := 0; a.order(fmt.Sprintf("%0250d", 5000+more), "X") == nil; more++ {
		t.Log("the restart has left space for another order")
	}
	a.awaitMetric(`gmplsd_alarms{kind="store-unwritable"} 1`)

	check(os.Remove(ballast))
	a.awaitMetric(`gmplsd_alarms{kind="store-unwritable"} 0`)
	check(a.order(name, "X"))
	if a.restart(); a.leaf(name, "/config/to") != `"X"` {
		t.Error("the order that came once there was room is lost")
	}
	b.wantUnbrokenLight()
}
