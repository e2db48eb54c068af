package ctl

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWhereANodeIsLookedFor(t *testing.T) {
	file := filepath.Join(t.TempDir(), "endpoints.json")
	if err := os.WriteFile(file, []byte("\ufeff"+`{"web": "", "Nodes": {"B": {"gnmi": "b.test"}}}`+"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	b, c := nodeName{"B", "192.0.2.2"}, nodeName{"C", "192.0.2.3"}
	for _, test := range []struct {
		file        string
		given       []string
		node        nodeName
		first, want string
	}{
		{"", nil, b, "a.test:57400", "192.0.2.2:57400"},
		{"", []string{"B=b.test:1"}, c, "a.test:57400", "192.0.2.3:57400"},
		{"", nil, b, "127.0.0.1:41001", "give --endpoints"},
		{file, nil, b, "a.test:57400", "b.test:9339"},
		{file, nil, c, "a.test:57400", "does not list it"},
		{file, []string{"B=other.test:1"}, b, "a.test:57400", "other.test:1"},
		{file, []string{"192.0.2.2=other.test:2"}, b, "a.test:57400", "other.test:2"},
	} {
		endpoints, err := ReadEndpoints(test.file, test.given)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := endpoints.locate(test.node, test.first); got != test.want && (err == nil || !strings.Contains(err.Error(), test.want)) {
			t.Errorf("%+v gave %q, %v", test, got, err)
		}
	}
}
