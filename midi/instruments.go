package midi

import (
	"regexp"
	"sync"

	"gitlab.com/gomidi/midi/v2/gm"
)

// instrumentNames spaces out gomidi's names of the General MIDI programs: "ElectricPiano1" is "Electric Piano 1".
var instrumentNames = sync.OnceValue(func() *[128]string {
	wordBreak := regexp.MustCompile(`([a-z])([A-Z0-9])|([0-9])([A-Za-z])|(FX)([0-9])`)
	var names [128]string
	for program := range names {
		name := gm.Instr(program).String()
		for wordBreak.MatchString(name) {
			name = wordBreak.ReplaceAllString(name, "$1$3$5 $2$4$6")
		}
		names[program] = name
	}
	return &names
})
