// Vetsource runs the analyzers of "go vet" on types that it works out from source. For another system that is
// several times quicker than "go vet", which first compiles the standard library for it.
package main

import (
	"golang.org/x/tools/go/analysis/multichecker"
	"golang.org/x/tools/go/analysis/suite/vet"
)

func main() { multichecker.Main(vet.Suite...) }
