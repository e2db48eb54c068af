package daemon

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
)

func TestRolesHoldAndSecretsShowNowhere(t *testing.T) {
	t.Parallel()
	const (
		password = "correct horse"
		// The hash is the password's under Python's hashlib.pbkdf2_hmac.
		key  = "cBg8D2DungRB9k76szThf5ehfyBz991ay6PT8Srwk4M"
		hash = "$pbkdf2-sha256$i=1000$MDEyMzQ1Njc4OWFiY2RlZg$" + key
	)
	a := onUDP(t, 2).sites[0]
	users := fmt.Appendf(nil, `gnmi: {users: [{name: ann, role: read-write, password-hash: %q}, {name: bob, role: read-only, password-hash: %[1]q}], `, hash)
	file := bytes.Replace(must(os.ReadFile(a.path("gmplsd.yaml"))), []byte("gnmi: {"), users, 1)
	check(os.WriteFile(a.path("gmplsd.yaml"), append(file, "log: {level: debug}\n"...), 0o600))
	a.restart()

	var everything string
	for _, c := range []struct {
		user, password string
		code           codes.Code
	}{
		{"ann", password, codes.OK}, {"bob", password, codes.PermissionDenied},
		{"ann", "mistyped", codes.Unauthenticated}, {password, "ann", codes.Unauthenticated},
	} {
		ctx := metadata.AppendToOutgoingContext(t.Context(), "username", c.user, "password", c.password)
		_, err := a.client.Set(ctx, &gnmi.SetRequest{Delete: []*gnmi.Path{servicePath("s1", "")}})
		wantCode(t, err, c.code, "")
		tree, err := a.client.Get(ctx, &gnmi.GetRequest{Encoding: gnmi.Encoding_JSON_IETF})
		if (err == nil) == (c.code == codes.Unauthenticated) {
			t.Errorf("a Get by %s gave %v", c.user, err)
		}
		everything += fmt.Sprint(tree, err)
	}
	_, metrics := a.fetch("/metrics")
	a.stop()
	everything += metrics + a.log.String() + string(must(os.ReadFile(a.path("store.db"))))
	for text, wanted := range map[string]bool{
		`msg="gNMI Set" user=ann`: true, `msg="gNMI Set refused" user=bob`: true, "router-id": true, "gmplsd_info": true,
		password: false, "mistyped": false, key: false, "hunter2": false,
	} {
		if strings.Contains(everything, text) != wanted {
			t.Errorf("%q shows: %v", text, !wanted)
		}
	}
}
