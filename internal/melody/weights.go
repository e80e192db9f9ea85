package melody

import (
	_ "embed"
	"encoding/binary"
	"math"
	"sync"

	"melodyfind/internal/melody/net"
)

// Inputs is how much evidence the network of each look takes.
var Inputs = [...]int{firstClues, contextClues, contextClues}

// weightFile is the rows of each network in turn, as little-endian float32.
//
//go:embed weights.bin
var weightFile []byte

var fitted = sync.OnceValue(func() (nets [len(Inputs)]net.Net) {
	rest := weightFile
	for look := range nets {
		nets[look] = make(net.Net, net.Rows(Inputs[look]))
		for row := range nets[look] {
			for unit := range net.Width {
				nets[look][row][unit], rest = math.Float32frombits(binary.LittleEndian.Uint32(rest)), rest[4:]
			}
		}
	}
	return nets
})
