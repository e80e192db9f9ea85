package phone

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
)

// A phone remembers its permission for the microphone by port, so the usual one is fixed.
const usualPort = "7441"

var errNoNetwork = errors.New("this computer is on no private network; join the phone's Wi-Fi, or name an address of this computer with --phone-addr")

// listen takes one address only, so that nothing is offered to the computer's other networks.
func listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = address, ""
	}
	if host == "" {
		if host, err = likeliestHost(adapters()); err != nil {
			return nil, err
		}
	}
	if ip, err := netip.ParseAddr(host); err != nil || ip.IsUnspecified() || ip.Zone() != "" {
		return nil, fmt.Errorf("%q is not one IP address of this computer, such as 192.168.1.20", host)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, cmp.Or(port, usualPort)))
	if err != nil && port == "" {
		return net.Listen("tcp", net.JoinHostPort(host, "0"))
	}
	return listener, err
}

// adapter is an address of this computer.
type adapter struct {
	name  string
	flags net.Flags
	ip    netip.Addr
}

func adapters() (all []adapter) {
	interfaces, _ := net.Interfaces() // without any, errNoNetwork says what to do
	for _, each := range interfaces {
		addresses, _ := each.Addrs()
		for _, address := range addresses {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil {
				all = append(all, adapter{each.Name, each.Flags, prefix.Addr()})
			}
		}
	}
	return all
}

// virtual names the adapters of containers, virtual machines and VPNs, which no phone is on.
var virtual = regexp.MustCompile(`(?i)^(docker|br-|bridge|veth|vir|vm|vbox|lx[cd]|cni|podman|u?tun|tap|wg|zt)`)

// likeliestHost takes the first private IPv4 address, and a virtual one only if there is no other.
func likeliestHost(all []adapter) (string, error) {
	all = slices.DeleteFunc(all, func(a adapter) bool {
		return !a.ip.Is4() || !a.ip.IsPrivate() || a.flags&net.FlagRunning == 0 || a.flags&net.FlagPointToPoint != 0
	})
	if len(all) == 0 {
		return "", errNoNetwork
	}
	return all[max(0, slices.IndexFunc(all, func(a adapter) bool { return !virtual.MatchString(a.name) }))].ip.String(), nil
}
