// Package wire defines the JSON that both the command prints and the server sends, a file for each shape.
// Programs read these shapes, so a field may be added, but never renamed, removed or given another type.
package wire
