package access

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"sync/atomic"

	"google.golang.org/grpc/credentials"
)

// transport returns credentials that follow the files. While those cannot be
// read, as halfway through a renewal, the last that could are used.
func (p Policy) transport() (credentials.TransportCredentials, error) {
	config, err := p.readTLS()
	if err != nil {
		return nil, err
	}
	var latest atomic.Pointer[tls.Config]
	latest.Store(config)
	return credentials.NewTLS(&tls.Config{GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
		if renewed, err := p.readTLS(); err == nil {
			latest.Store(renewed)
		}
		return latest.Load(), nil
	}}), nil
}

func (p Policy) readTLS() (*tls.Config, error) {
	certificate, err := tls.LoadX509KeyPair(p.CertFile, p.KeyFile)
	if err != nil {
		return nil, fmt.Errorf("certificate %s with key %s: %w", p.CertFile, p.KeyFile, err)
	}
	config := &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	if p.ClientCAFile == "" {
		return config, nil
	}
	authorities, err := os.ReadFile(p.ClientCAFile)
	if err != nil {
		return nil, fmt.Errorf("client CA: %w", err)
	}
	config.ClientCAs, config.ClientAuth = x509.NewCertPool(), tls.VerifyClientCertIfGiven
	if !config.ClientCAs.AppendCertsFromPEM(authorities) {
		return nil, fmt.Errorf("client CA: %s holds no PEM certificate", p.ClientCAFile)
	}
	return config, nil
}
