// Package search holds what every search of a catalog shares, and the two that read their answers
// straight off the tree: Exact and Contour.
//
// The ranked engines, sung and played, lie below it. Both take seeds from the tree (seeds.go) within a
// scope (scope.go), ration their alignments by file (shortlist.go), and group what they find into
// matches (match.go) with a confidence (confidence.go).
package search
