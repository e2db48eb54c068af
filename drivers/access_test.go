package drivers_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// selfSigned makes one certificate to serve as authority, server and client.
func (b *bench) selfSigned() (device.TLS, *tls.Config) {
	return b.selfSignedAs(&x509.Certificate{DNSNames: []string{"roadm.test"}})
}

func (b *bench) selfSignedAs(template *x509.Certificate) (device.TLS, *tls.Config) {
	public, private, err := ed25519.GenerateKey(nil)
	b.must(err)
	template.NotAfter = time.Now().Add(time.Hour)
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	b.must(err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	b.must(err)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	file := filepath.Join(b.TempDir(), "both.pem")
	b.must(os.WriteFile(file, text, 0o600))
	pair, err := tls.X509KeyPair(text, text)
	b.must(err)
	pool := x509.NewCertPool()
	pool.AddCert(pair.Leaf)
	return device.TLS{CA: file, Certificate: file, Key: file, ServerName: "roadm.test"},
		&tls.Config{Certificates: []tls.Certificate{pair}, ClientCAs: pool, ClientAuth: tls.RequireAndVerifyClientCert}
}

func TestTLSAndCredentials(t *testing.T) {
	b := newBench(t)
	files, config := b.selfSigned()
	a, listener := b.agent(agent.Options{TLS: config, Username: "operator", Password: "secret"}), b.listen()
	go func() { _ = a.Serve(listener) }()
	good := device.Options{Address: listener.Addr().String(), TLS: files, Username: "operator", Password: "secret"}
	b.must(b.dial(drivers.Options{Model: "roadm", Device: good}).synced(nil, nil).apply(nil, list{add}))

	for want, spoil := range map[string]func(*device.Options){
		"Unauthenticated":   func(o *device.Options) { o.Password = "guess" },
		"unknown authority": func(o *device.Options) { o.TLS.CA = "" },
		"not other.test":    func(o *device.Options) { o.TLS.ServerName = "other.test" },
		"making contact":    func(o *device.Options) { o.TLS.Certificate, o.TLS.Key = "", "" },
	} {
		bad := good
		spoil(&bad)
		b.says(next[crossconnect.Disconnected](b.dial(drivers.Options{Model: "roadm", Device: bad})).Err, want)
	}
}

func TestPlainTextOnlyWhenAskedFor(t *testing.T) {
	b := newBench(t)
	options := b.serve(b.mock())
	options.Device.Insecure = false
	c := b.dial(options)
	b.says(next[crossconnect.Disconnected](c).Err, "handshake")
	if _, claims := c.driver.(crossconnect.TestSender); claims {
		t.Error("a gNMI driver cannot send Test messages")
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	b := &bench{TB: t}
	for want, spoil := range map[string]func(*drivers.Options){
		"named twice":                    func(o *drivers.Options) { o.Model = "tdm+roadm+tdm" },
		"needs the file":                 func(o *drivers.Options) { o.Model = "profile" },
		"settings for the model profile": func(o *drivers.Options) { o.Profile = "profile/polatis.yaml" },
		`port east: $input of leaf ingress: "A1" is not a uint32`: func(o *drivers.Options) {
			o.Model, o.Profile, o.Ports = "profile", "profile/polatis.yaml", device.Ports{"east": {In: "A1", Out: "2"}}
		},
		`no device model "radm" (known: oxc, profile, roadm, tdm`: func(o *drivers.Options) { o.Model = "radm" },
		"must be host:port":                  func(o *drivers.Options) { o.Device.Address = "roadm" },
		"cannot be negative":                 func(o *drivers.Options) { o.Device.Timeout = -1 },
		"cannot have TLS settings":           func(o *drivers.Options) { o.Device.Insecure, o.Device.TLS.CA = true, "ca.pem" },
		"reading the device's CA":            func(o *drivers.Options) { o.Device.TLS.CA = filepath.Join(t.TempDir(), "absent") },
		"go together":                        func(o *drivers.Options) { o.Device.TLS.Key = "key.pem" },
		"needs a username":                   func(o *drivers.Options) { o.Device.Password = "secret" },
		"NaN dBm":                            func(o *drivers.Options) { o.ROADM.TargetPower = new(math.NaN()) },
		`a and b both have the device's "b"`: func(o *drivers.Options) { o.Ports = device.Ports{"a": {In: "b"}, "b": {}} },
	} {
		options := drivers.Options{Model: "roadm", Device: device.Options{Address: "127.0.0.1:1"}}
		spoil(&options)
		_, err := drivers.New(options)
		b.says(err, want)
	}
}
