package index

import (
	"math"

	"melodyfind/oracle"
)

// McCreight's algorithm inserts the suffixes from first to last. Codes are a quasi-suffix collection: if
// suffixes i and j agree to depth d, then i+1 and j+1 agree to depth d-1. So each insertion can skip to just
// above where the one before it branched off (rescan), and only compares characters from there on (scan).
//
// Unlike in an ordinary suffix tree, two codes may stop differing when their first value is dropped, so a
// suffix link may end inside an edge. A link therefore points at a node at or above its true end, and moves
// down whenever it is used.
//
// Only suffixes that share their first prefixLength characters with another get here. Each group of them has
// a root of its own at that depth, so the result is a forest.

// ref names a node of the forest by its index, or a leaf by leafFlag plus its position. Zero is neither.
type ref uint32

const leafFlag ref = 1 << 31

// label is the character that starts an edge, as an integer that orders the edges of one node.
type label uint32

// separatorLabel sorts last, so that finding an edge never passes the many suffixes that may end at one node.
const separatorLabel label = math.MaxUint32

// edge leads into a node or leaf: its label in the high half, and the next sibling in the low half.
type edge = uint64

func makeEdge(first label, sibling ref) edge { return edge(first)<<32 | edge(sibling) }

type growingNode struct {
	edge       edge
	firstChild ref
	link       ref
	depth      uint32
	suffix     uint32 // any one that passes through the node
}

// Nodes are allocated in chunks, so that growing never copies them or holds room for twice as many.
const nodeChunkBits = 12

type forest[T oracle.Integer] struct {
	tree      *Tree[T]
	oracle    *oracle.Oracle
	chunks    [][]growingNode
	nodes     ref
	leafEdges []edge // by position; until a suffix is inserted, the root of its group
}

func (f *forest[T]) node(r ref) *growingNode {
	return &f.chunks[r>>nodeChunkBits][r%(1<<nodeChunkBits)]
}

func (f *forest[T]) newNode(n growingNode) ref {
	if f.nodes%(1<<nodeChunkBits) == 0 {
		// A small text needs less than a chunk: a node for each suffix at most, and the zero ref.
		f.chunks = append(f.chunks, make([]growingNode, min(1<<nodeChunkBits, len(f.leafEdges)+1)))
	}
	*f.node(f.nodes) = n
	f.nodes++
	return f.nodes - 1
}

func (f *forest[T]) edgeInto(r ref) *edge {
	if r&leafFlag != 0 {
		return &f.leafEdges[r&^leafFlag]
	}
	return &f.node(r).edge
}

// character asks the oracle for one character of a suffix's code.
func (f *forest[T]) character(suffix, depth uint32) label {
	if f.tree.isSeparator(suffix + depth) {
		return separatorLabel
	}
	char := f.oracle.Phi(int(suffix), int(suffix+depth))
	return label(2*char.Less + min(char.Equal, 1))
}

// head is the node that a leaf was hung from and, if it was made for that leaf, its parent.
type head struct {
	node, parent ref
}

func (f *forest[T]) insertAll() {
	var last head
	for suffix, root := range f.leafEdges {
		if root == 0 {
			last = head{}
			continue
		}
		last = f.insert(uint32(suffix), ref(root), last)
	}
}

// insert adds the leaf of a suffix, given the head of the suffix before it.
func (f *forest[T]) insert(suffix uint32, root ref, last head) head {
	if last.node == 0 || f.node(last.node).depth == prefixLength {
		return f.scan(suffix, root, prefixLength)
	}
	at := root
	if last.parent != 0 && f.node(last.parent).depth > prefixLength {
		at = f.followLink(f.node(last.parent), suffix, root)
	}
	from := f.node(last.node)
	found := f.scan(suffix, f.followLink(from, suffix, at), from.depth-1)
	if f.node(found.node).depth == from.depth-1 {
		from.link = found.node
	}
	return found
}

// followLink is the rescan: it moves a node's link down to the last node at or above its true end, and returns
// that. The suffix is known to pass there, so one character picks each edge. A new node has no link, and starts
// from fallback.
func (f *forest[T]) followLink(from *growingNode, suffix uint32, fallback ref) ref {
	if from.link == 0 {
		from.link = fallback
	}
	for {
		at := f.node(from.link)
		if at.depth == from.depth-1 {
			return from.link
		}
		_, child := f.findEdge(at, f.character(suffix, at.depth))
		if child&leafFlag != 0 || f.node(child).depth >= from.depth {
			return from.link
		}
		from.link = child
	}
}

// scan goes down from a node until the suffix leaves the tree, and hangs its leaf there.
// Characters above the depth known are not compared.
func (f *forest[T]) scan(suffix uint32, at ref, known uint32) head {
	leaf := leafFlag | ref(suffix)
	for {
		parent := f.node(at)
		first := f.character(suffix, parent.depth)
		before, child := f.findEdge(parent, first)
		if child == 0 || first == separatorLabel || label(*f.edgeInto(child)>>32) != first {
			f.leafEdges[suffix] = makeEdge(first, child)
			f.attach(parent, before, leaf)
			return head{node: at}
		}
		other, end := uint32(child&^leafFlag), uint32(math.MaxUint32)
		if child&leafFlag == 0 {
			other, end = f.node(child).suffix, f.node(child).depth
		}
		for depth := max(parent.depth+1, known); depth < end; depth++ {
			ours, theirs := f.character(suffix, depth), f.character(other, depth)
			if ours != theirs || ours == separatorLabel {
				fork := f.newNode(growingNode{edge: *f.edgeInto(child), depth: depth, suffix: other})
				f.attach(parent, before, fork)
				f.setChildren(fork, leaf, ours, child, theirs)
				return head{node: fork, parent: at}
			}
		}
		at = child
	}
}

// findEdge returns the first child whose label is not below the one wanted, and the child before it.
func (f *forest[T]) findEdge(parent *growingNode, wanted label) (before, child ref) {
	for child = parent.firstChild; child != 0; {
		into := *f.edgeInto(child)
		if label(into>>32) >= wanted {
			break
		}
		before, child = child, ref(into)
	}
	return before, child
}

// attach makes child follow before among the children of a node, or come first if before is zero.
func (f *forest[T]) attach(parent *growingNode, before, child ref) {
	if before == 0 {
		parent.firstChild = child
		return
	}
	into := f.edgeInto(before)
	*into = makeEdge(label(*into>>32), child)
}

func (f *forest[T]) setChildren(fork, a ref, aLabel label, b ref, bLabel label) {
	if bLabel < aLabel {
		a, aLabel, b, bLabel = b, bLabel, a, aLabel
	}
	f.node(fork).firstChild = a
	*f.edgeInto(a) = makeEdge(aLabel, b)
	*f.edgeInto(b) = makeEdge(bLabel, 0)
}
