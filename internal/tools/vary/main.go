// Vary makes a large library for the benchmarks out of real MIDI files:
//
//	go run ./internal/tools/vary FILES FOLDER SOURCE...
package main

import (
	"log"
	"os"
	"strconv"

	"melodyfind/internal/testkit/varied"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 4 {
		log.Fatal("usage: vary FILES FOLDER SOURCE...")
	}
	files, err := strconv.Atoi(os.Args[1])
	if err == nil {
		err = varied.Fill(os.Args[2], files, os.Args[3:]...)
	}
	if err != nil {
		log.Fatal(err)
	}
}
