package index_test

import (
	"fmt"

	"melodyfind/index"
)

func Example() {
	tree, err := index.Build([][]int{
		{60, 62, 64, 60, 60, 62, 64, 60},
		{-5, 900, 1000, -5},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(tree.Find([]int{1, 2, 3, 1}).Count(), "places")
	for square := range index.NewSquares(index.NewLCA(tree)).All() {
		fmt.Printf("longest square: %+v\n", square)
		break
	}
	// Output:
	// 3 places
	// longest square: {Place:{Sequence:0 Offset:0} Period:4}
}
