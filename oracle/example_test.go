package oracle_test

import (
	"fmt"

	"melodyfind/oracle"
)

func Example() {
	major := []int{60, 62, 64, 60} // Frère Jacques
	minor := []int{69, 71, 72, 69} // as Mahler has it
	fmt.Println(oracle.Isomorphic(major, minor), oracle.Shape(minor))
	fmt.Printf("%+v\n", oracle.New(major).Phi(1, 2))
	// Output:
	// true [0 1 2 0]
	// {Less:1 Equal:0}
}
