package phone

import (
	"net"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheAddressOfTheWiFiIsChosen(t *testing.T) {
	up := func(name, ip string) adapter { return adapter{name, net.FlagRunning, netip.MustParseAddr(ip)} }
	unusable := []adapter{
		up("lo", "127.0.0.1"), up("eth0", "203.0.113.5"), up("wlan0", "fd00::1"), {"eth1", 0, netip.MustParseAddr("192.168.0.2")},
		{"ppp0", net.FlagRunning | net.FlagPointToPoint, netip.MustParseAddr("10.8.0.2")},
	}
	for want, usable := range map[string][]adapter{
		"192.168.1.20": {up("docker0", "172.17.0.1"), up("vEthernet (WSL)", "172.20.0.1"), up("Wi-Fi", "192.168.1.20")},
		"10.0.0.7":     {up("bridge0", "10.0.0.7")},
	} {
		host, err := likeliestHost(append(usable, unusable...))
		require.NoError(t, err)
		assert.Equal(t, want, host)
	}
	_, err := likeliestHost(unusable)
	assert.ErrorIs(t, err, errNoNetwork)
}
