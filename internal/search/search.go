// Package search holds what every search of a catalog shares, and the two that read their answers
// straight off the tree: Exact and Contour.
//
// The ranked engines, sung, played and mixed, lie below it. One Driver runs their rounds: an engine looks up its
// windows (windows.go) within a scope (scope.go), the driver rations alignments by file (driver.go), and what
// they find is grouped into matches (match.go) and pieces (pieces.go), each with its chance (chance.go).
package search
