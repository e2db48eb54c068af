package northbound_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	reflection "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// The hash is the password's under Python's hashlib.pbkdf2_hmac.
const (
	password     = "correct horse"
	passwordHash = "$pbkdf2-sha256$i=1000$MDEyMzQ1Njc4OWFiY2RlZg$cBg8D2DungRB9k76szThf5ehfyBz991ay6PT8Srwk4M"
)

// authority signs certificates, and keeps them in files named after their subjects.
type authority struct {
	folder string
	tls.Certificate
}

func newAuthority(t *testing.T) *authority {
	a := &authority{folder: t.TempDir()}
	a.Certificate = a.issue("ca")
	return a
}

func (a *authority) file(name string) string { return filepath.Join(a.folder, name) }

func (a *authority) issue(name string, dnsNames ...string) tls.Certificate {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, DNSNames: dnsNames, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotAfter: time.Now().Add(time.Hour), BasicConstraintsValid: true, IsCA: a.Leaf == nil,
	}
	parent, signer := a.Leaf, a.PrivateKey
	if template.IsCA {
		parent, signer = template, key
	}
	for suffix, block := range map[string]*pem.Block{
		".crt": {Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, parent, key.Public(), signer))},
		".key": {Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))},
	} {
		must(0, os.WriteFile(a.file(name+suffix), pem.EncodeToMemory(block), 0o600))
	}
	return must(tls.LoadX509KeyPair(a.file(name+".crt"), a.file(name+".key")))
}

func (a *authority) client(b *bench, certificates ...tls.Certificate) *grpc.ClientConn {
	roots := x509.NewCertPool()
	roots.AddCert(a.Leaf)
	return b.dial(grpc.WithTransportCredentials(credentials.NewTLS(&tls.Config{RootCAs: roots, Certificates: certificates})))
}

func guarded(t *testing.T) (*bench, *authority) {
	ca := newAuthority(t)
	ca.issue("server")
	return serve(t, northbound.Config{ID: idA}, northbound.Options{Access: access.Policy{
		CertFile: ca.file("server.crt"), KeyFile: ca.file("server.key"), ClientCAFile: ca.file("ca.crt"),
		Users: []access.User{
			{Name: "operator", Role: access.ReadWrite}, {Name: "collector.example", Role: access.ReadOnly},
			{Name: "ann", Role: access.ReadWrite, PasswordHash: passwordHash}, {Name: "bob", Role: access.ReadOnly, PasswordHash: passwordHash},
		},
	}}), ca
}

// gNMI §3.1.
func TestWhoMayReadAndWrite(t *testing.T) {
	b, ca := guarded(t)
	const ok, denied, stranger = codes.OK, codes.PermissionDenied, codes.Unauthenticated
	operator, bare := ca.client(b, ca.issue("operator")), ca.client(b)
	for name, c := range map[string]struct {
		connection     *grpc.ClientConn
		user, password string
		write          codes.Code
	}{
		"a certificate":                     {operator, "", "", ok},
		"a certificate and its name":        {operator, "operator", "", ok},
		"a certificate and another name":    {operator, "ann", "", stranger},
		"a certificate and a bad password":  {operator, "ann", "wrong horse", stranger},
		"a read-only certificate":           {ca.client(b, ca.issue("host", "collector.example")), "", "", denied},
		"a certificate of no user":          {ca.client(b, ca.issue("nobody")), "", "", stranger},
		"a certificate for a password":      {ca.client(b, ca.issue("ann")), "", "", stranger},
		"nothing":                           {bare, "", "", stranger},
		"a name alone":                      {bare, "operator", "", stranger},
		"a password":                        {bare, "ann", password, ok},
		"a read-only password":              {bare, "bob", password, denied},
		"a bad password":                    {bare, "ann", "wrong horse", stranger},
		"another's password":                {bare, "operator", password, stranger},
		"the password in place of the name": {bare, password, password, stranger},
	} {
		client, ctx := gnmi.NewGNMIClient(c.connection), metadata.AppendToOutgoingContext(b.ctx, "username", c.user, "password", c.password)
		read := ok
		if c.write == stranger {
			read = stranger
		}
		_, getErr := client.Get(ctx, &gnmi.GetRequest{})
		_, dryErr := client.Set(ctx, &gnmi.SetRequest{Extension: dryRun})
		_, setErr := client.Set(ctx, &gnmi.SetRequest{Delete: paths(s1)})
		if status.Code(getErr) != read || status.Code(dryErr) != read || status.Code(setErr) != c.write {
			t.Errorf("with %s: Get %v, dry run %v, Set %v", name, getErr, dryErr, setErr)
		}
	}
	feed{t, must(gnmi.NewGNMIClient(bare).Subscribe(b.ctx))}.expect("Unauthenticated")
	_, err := b.client.Capabilities(b.ctx, &gnmi.CapabilityRequest{})
	wantStatus(t, err, codes.Unavailable, "")
	_, err = gnmi.NewGNMIClient(ca.client(b, newAuthority(t).issue("operator"))).Capabilities(b.ctx, &gnmi.CapabilityRequest{})
	wantStatus(t, err, codes.Unavailable, "")

	log := b.logged()
	for _, want := range []string{`msg="gNMI Set" user=ann`, `msg="gNMI Set refused" user=bob`, "DELETE " + s1, "gNMI caller refused"} {
		if !strings.Contains(log, want) {
			t.Errorf("the log lacks %s", want)
		}
	}
	if strings.Contains(log, "horse") || strings.Contains(log, "pbkdf2") {
		t.Errorf("the log has a secret: %s", log)
	}
}

func TestCertificatesAreRenewedInPlace(t *testing.T) {
	b, ca := guarded(t)
	roots := x509.NewCertPool()
	roots.AddCert(ca.Leaf)
	served := func() *x509.Certificate {
		connection := must(tls.Dial("tcp", b.address, &tls.Config{RootCAs: roots, NextProtos: []string{"h2"}}))
		defer func() { _ = connection.Close() }()
		return connection.ConnectionState().PeerCertificates[0]
	}
	renewed := ca.issue("server").Leaf
	if !served().Equal(renewed) {
		t.Error("the old certificate is served")
	}
	must(0, os.Remove(ca.file("server.key")))
	if !served().Equal(renewed) {
		t.Error("the last good certificate is not served")
	}
}

// gNMI §3.
func TestReflection(t *testing.T) {
	b, ca := guarded(t)
	stream := must(reflection.NewServerReflectionClient(ca.client(b, ca.issue("operator"))).ServerReflectionInfo(b.ctx))
	must(0, stream.Send(&reflection.ServerReflectionRequest{MessageRequest: &reflection.ServerReflectionRequest_ListServices{}}))
	if listed := must(stream.Recv()).String(); !strings.Contains(listed, "gnmi.gNMI") {
		t.Error(listed)
	}
}

func TestGNMICLIAsAnOutsideClient(t *testing.T) {
	t.Parallel()
	b, ca := guarded(t)
	ca.issue("operator")
	program := strings.TrimSpace(string(must(exec.Command(testenv.Tool(t, "go"), "tool", "-n", "gnmi_cli").Output())))
	run := func(want string, words ...string) {
		t.Helper()
		command := exec.CommandContext(b.ctx, program, append([]string{"-address", b.address, "-ca_crt", ca.file("ca.crt")}, words...)...)
		command.Env = []string{"GNMI_USER=ann", "GNMI_PASS=" + password, "TMPDIR=" + ca.folder}
		// Its exit status shows in what it prints.
		if output, _ := command.CombinedOutput(); !strings.Contains(strings.Join(strings.Fields(string(output)), ""), want) {
			t.Errorf("gnmi_cli %q lacks %s:\n%s", words, want, output)
		}
	}
	certified := func(want string, words ...string) {
		t.Helper()
		run(want, append(words, "-client_crt", ca.file("operator.crt"), "-client_key", ca.file("operator.key"))...)
	}
	const entry = `elem {name: "gmpls"} elem {name: "services"} elem {name: "service" key {key: "name" value: "s1"}}`
	const order = `update {path {` + entry + `} val {json_ietf_val: '{"name": "s1", "config": {"name": "s1", "to": "C", "thz": "193.1"}}'}}`
	run("Unauthenticated", "-set", "-proto", order)
	run(`name:"gmpls"`, "-with_user_pass", "-capabilities")
	certified("op:UPDATE", "-set", "-proto", order)
	certified("InvalidArgument", "-set", "-proto", strings.Replace(order, "193.1", "193.11", 1))
	b.publish("s1", service.Up, "")
	certified(`json_ietf_val:"\"up\""`, "-get", "-proto", `path {`+entry+` elem {name: "state"} elem {name: "status"}} encoding: JSON_IETF`)
	certified("JsonValup", "-qt", "once", "-q", statuses[1:])
	certified("JsonValup", "-qt", "polling", "-pi", "10ms", "-count", "2", "-q", statuses[1:])
	certified("sync_response:true", "-qt", "once", "-dt", "proto", "-q", "gmpls/services/service[name=nothing]")
	certified("op:DELETE", "-set", "-proto", "delete {"+entry+"}")
}
