package learn

import "log"

// Check ends a program with an error, if there is one. It is only for a main function.
func Check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
