package ctl

import (
	"context"
	"encoding/json"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// oddNode does what no sound daemon can be made to. It always has the same
// tree, and a service that is added to it never leaves setting-up.
type oddNode struct {
	gnmi.UnimplementedGNMIServer
	tree string
	// deaf never answers a Set.
	deaf bool
}

func notification(tree string) *gnmi.Notification {
	return &gnmi.Notification{Update: []*gnmi.Update{update(&gnmi.Path{Elem: []*gnmi.PathElem{{Name: "gmpls"}}}, []byte(tree))}}
}

func oneService(state string) string {
	return `{"services": {"service": [{"name": "s1", "state": {"name": "s1", ` + state + `}}]}}`
}

func (n oddNode) Get(context.Context, *gnmi.GetRequest) (*gnmi.GetResponse, error) {
	return &gnmi.GetResponse{Notification: []*gnmi.Notification{notification(n.tree)}}, nil
}

func (n oddNode) Set(ctx context.Context, _ *gnmi.SetRequest) (*gnmi.SetResponse, error) {
	if n.deaf {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	return &gnmi.SetResponse{}, nil
}

func (oddNode) Subscribe(stream gnmi.GNMI_SubscribeServer) error {
	_ = stream.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_Update{Update: notification(oneService(`"status": "setting-up"`))}})
	_ = stream.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_SyncResponse{SyncResponse: true}})
	<-stream.Context().Done()
	return nil
}

func (n oddNode) dial(t *testing.T, asJSON bool) (*Client, *strings.Builder) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server, printed := grpc.NewServer(), &strings.Builder{}
	gnmi.RegisterGNMIServer(server, n)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	c, err := Dial(t.Context(), Connection{Address: listener.Addr().String(), Insecure: true, Timeout: time.Minute}, Output{printed, asJSON})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c, printed
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %q in it", err, part)
		}
	}
}

func TestTextFromTheNetworkCannotSteerTheTerminal(t *testing.T) {
	node := oddNode{tree: oneService(`"reason": "a\u001b[2J\u009b\u007f\u202e\r\nz"`)}
	for _, asJSON := range []bool{false, true} {
		c, printed := node.dial(t, asJSON)
		if err := c.List(t.Context(), Services); err != nil {
			t.Fatal(err)
		}
		if err := c.Show(t.Context(), Services, "s1"); err != nil {
			t.Fatal(err)
		}
		text := printed.String()
		if strings.ContainsAny(text, "\x1b\u009b\x7f\u202e\r") || strings.Contains(text, "\nz") || strings.Count(text, "[2J") != 2 {
			t.Errorf("printed %q", text)
		}
		var list []struct{ Reason string }
		if err := json.NewDecoder(strings.NewReader(text)).Decode(&list); asJSON && (err != nil || list[0].Reason != "a\x1b[2J\u009b\x7f\u202e\r\nz") {
			t.Errorf("the JSON has %q, %v", list, err)
		}
	}
}

var toB = Order{Name: "s1", Words: map[string][]string{"to": {"B"}}}

func TestAWaitThatRunsOutSaysWhatRemains(t *testing.T) {
	c, _ := oddNode{tree: "{}"}.dial(t, false)
	wantError(t, c.Add(t.Context(), toB, time.Millisecond), "after 1ms, s1 is not up yet", "gmplsctl delete s1")
}

func TestASetWithNoAnswerIsNotCalledUndone(t *testing.T) {
	c, _ := oddNode{deaf: true}.dial(t, false)
	c.timeout = time.Millisecond
	_, err := c.set(t.Context(), &gnmi.SetRequest{})
	wantError(t, err, "did not answer within 1ms", "may have been made")
}

func TestAnAnswerThatCannotBeReadIsAnError(t *testing.T) {
	c, _ := oddNode{tree: `{"services": {"service": [{}]}}`}.dial(t, false)
	wantError(t, c.List(t.Context(), Services), "cannot be read")
}

// A column that names a leaf which the model lacks panics.
func TestEveryColumnIsInTheModel(t *testing.T) {
	var tree model.Tree
	for _, s := range Subjects {
		if s.IsList() {
			if rows := s.rows(&tree, tree.At(s.schema).Entry("x")); len(rows) != 1 || len(rows[0].cells) < 2 {
				t.Errorf("%s has the rows %v", s.Name, rows)
			}
		}
	}
}

func TestColumnsAlignOnATerminal(t *testing.T) {
	got := strings.Join(aligned([]string{"東京", "1"}, []string{"Ko\u0308ln", "2"}, []string{"", ""}), "\n")
	if want := "東京  1\nKo\u0308ln  2\n-"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"a": "a:9339", "a:1": "a:1", "::1": "[::1]:9339", "[::1]": "[::1]:9339", "[::1]:2": "[::1]:2",
		"": "", ":1": "", "a:": "", "a:65536": "", "http://a:1": "", "unix:/a": "",
	} {
		if got, err := withPort(address); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v; want %q", address, got, err, want)
		}
	}
}
