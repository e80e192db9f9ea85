package melody

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"sync"

	"melodyfind/internal/melody/net"
)

// Inputs is how much evidence the network of each look takes.
var Inputs = [...]int{len(inputsOf(new(firstLook))), len(inputsOf(new(context))), len(inputsOf(new(context)))}

// weightFile is the rows of each network in turn, as little-endian float32.
//
//go:embed weights.bin
var weightFile []byte

var fitted = sync.OnceValue(func() (nets [len(Inputs)]net.Net) {
	file := bytes.NewReader(weightFile)
	for look := range nets {
		nets[look] = make(net.Net, net.Rows(Inputs[look]))
		binary.Read(file, binary.LittleEndian, nets[look]) // a test holds the file to its size
	}
	return nets
})
