package live

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"
)

const (
	operatorName    = "operator"
	authorityFile   = "ca.pem"
	certificateLife = 365 * 24 * time.Hour
)

// Credentials name the PEM files of one party: its certificate and key, and the
// authority that vouches for the others.
type Credentials struct{ CA, Certificate, Key string }

var operatorCredentials = credentialsOf(operatorName)

func nodeCredentials(m *member) Credentials   { return credentialsOf(m.stem + ".node") }
func switchCredentials(m *member) Credentials { return credentialsOf(m.stem + ".switch") }

func credentialsOf(stem string) Credentials {
	return Credentials{CA: authorityFile, Certificate: stem + ".pem", Key: stem + ".key"}
}

func (c Credentials) in(dir string) Credentials {
	return Credentials{filepath.Join(dir, c.CA), filepath.Join(dir, c.Certificate), filepath.Join(dir, c.Key)}
}

// config serves either end of a connection on which both show a certificate.
func (c Credentials) config() (*tls.Config, error) {
	certificate, err := tls.LoadX509KeyPair(c.Certificate, c.Key)
	if err != nil {
		return nil, fmt.Errorf("certificate %s with key %s: %w", c.Certificate, c.Key, err)
	}
	authorities, err := os.ReadFile(c.CA)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(authorities) {
		return nil, fmt.Errorf("%s holds no PEM certificate", c.CA)
	}
	return &tls.Config{
		Certificates: []tls.Certificate{certificate}, RootCAs: pool, ClientCAs: pool,
		ClientAuth: tls.RequireAndVerifyClientCert, MinVersion: tls.VersionTLS12,
	}, nil
}

// certificates makes an authority, and credentials for the operator, each node
// and each switch. The authority's key is not kept, so it vouches for no others.
func certificates(members []*member) ([]file, error) {
	ca, err := issue(&x509.Certificate{
		Subject: pkix.Name{CommonName: "gmplslab"}, IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}, nil)
	if err != nil {
		return nil, err
	}
	type party struct {
		name  string
		files Credentials
		uses  []x509.ExtKeyUsage
	}
	const client, server = x509.ExtKeyUsageClientAuth, x509.ExtKeyUsageServerAuth
	parties := []party{{operatorName, operatorCredentials, []x509.ExtKeyUsage{client}}}
	for _, m := range members {
		parties = append(parties,
			party{"node " + m.ID.String(), nodeCredentials(m), []x509.ExtKeyUsage{client, server}},
			party{"switch " + m.ID.String(), switchCredentials(m), []x509.ExtKeyUsage{server}})
	}
	files := []file{{name: authorityFile, data: ca.certificatePEM}}
	for _, p := range parties {
		leaf, err := issue(&x509.Certificate{
			Subject: pkix.Name{CommonName: p.name}, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: p.uses,
			DNSNames: []string{"localhost"}, IPAddresses: []net.IP{net.ParseIP(loopback)},
		}, ca)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: p.files.Certificate, data: leaf.certificatePEM}, file{name: p.files.Key, data: leaf.keyPEM, secret: true})
	}
	return files, nil
}

type identity struct {
	template               *x509.Certificate
	key                    *ecdsa.PrivateKey
	certificatePEM, keyPEM []byte
}

// issue makes a key and its certificate, which with no issuer signs itself.
func issue(template *x509.Certificate, issuer *identity) (*identity, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, fmt.Errorf("making a key: %w", err)
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(certificateLife)
	made := &identity{template: template, key: key}
	if issuer == nil {
		issuer = made
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, issuer.template, &key.PublicKey, issuer.key)
	if err != nil {
		return nil, fmt.Errorf("making a certificate: %w", err)
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	made.certificatePEM = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	made.keyPEM = pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
	return made, err
}
