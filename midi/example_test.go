package midi_test

import (
	"bytes"
	"fmt"
	"log"

	"melodyfind/midi"
)

func Example() {
	var file bytes.Buffer
	err := midi.Write(&file, &midi.Score{Title: "Cuckoo", Parts: []midi.Part{{Program: 73, Notes: []midi.Note{
		{Start: 1.5, End: 2, Pitch: 79},
		{Start: 2, End: 3, Pitch: 76},
	}}}})
	if err != nil {
		log.Fatal(err)
	}

	score, err := midi.Read(file.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score.Title, "for", score.Parts[0].Name)
	for _, note := range score.Parts[0].Notes {
		bar, beat := score.Bars.At(note.Start)
		fmt.Printf("pitch %d in bar %d on beat %g\n", note.Pitch, bar, beat)
	}
	// Output:
	// Cuckoo for Flute
	// pitch 79 in bar 1 on beat 4
	// pitch 76 in bar 2 on beat 1
}
