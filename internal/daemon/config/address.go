package config

import (
	"net"
	"net/netip"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func readIPv4(v *document.Value) (netip.Addr, error) {
	word, err := document.Word(v)
	if err != nil {
		return netip.Addr{}, err
	}
	address, err := netip.ParseAddr(word)
	if err != nil || !address.Is4() || address.IsUnspecified() || address.IsMulticast() {
		return address, v.Errorf("%s is not an IPv4 unicast address such as 192.0.2.1", textfile.Quote(word))
	}
	return address, nil
}

func readRouterID(v *document.Value) (gmpls.NodeID, error) {
	address, err := readIPv4(v)
	return gmpls.NodeIDFrom(address), err
}

// readListen reads an address to listen on. With no host it is all of them, and
// with port 0 any free one.
func readListen(v *document.Value) (string, error) {
	word, err := document.Word(v)
	if err != nil {
		return "", err
	}
	_, port, _ := net.SplitHostPort(word)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", v.Errorf("%s is not a host and a port up to 65535, such as 127.0.0.1:9339", textfile.Quote(word))
	}
	return word, nil
}

func readRemote(v *document.Value) (string, error) {
	address, err := readListen(v)
	if err != nil {
		return "", err
	}
	host, port, _ := net.SplitHostPort(address)
	if number, _ := strconv.Atoi(port); host == "" || number == 0 || net.ParseIP(host).IsUnspecified() {
		return "", v.Errorf("%s must name one host, and a port other than 0", textfile.Quote(address))
	}
	return address, nil
}
