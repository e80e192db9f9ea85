package index

import (
	"melodyfind/internal/support/parallel"
	"melodyfind/oracle"
)

// A group is a run of leaves whose keys are equal and full length: the sort could not tell them apart.

// growDeepSubtrees finishes the order and the partings of the leaves in every group.
// scratch has a word for each slot of the text.
func (t *Tree[T]) growDeepSubtrees(partings []uint32, scratch []uint64) {
	leaves := t.arrays.Leaves
	spans := splitBetweenGroups(partings)
	f := &forest[T]{tree: t, leafEdges: scratch}

	clear(f.leafEdges)
	eachGroup(spans, partings, func(_ *[]visit, group parallel.Span) {
		for _, suffix := range leaves[group.From:group.To] {
			f.leafEdges[suffix] = edge(leafFlag) | edge(leaves[group.From])
		}
	})
	if !f.plantRoots() {
		return
	}
	// Insertion overwrites leafEdges, so each group keeps its root in its first leaf meanwhile.
	eachGroup(spans, partings, func(_ *[]visit, group parallel.Span) {
		leaves[group.From] = uint32(f.leafEdges[leaves[group.From]])
	})
	f.oracle = oracle.New(t.arrays.Text)
	f.insertAll()
	eachGroup(spans, partings, func(stack *[]visit, group parallel.Span) {
		f.readOff(ref(leaves[group.From]), leaves[group.From:group.To], partings[group.From:group.To], stack)
	})
}

// plantRoots replaces each suffix's pointer to the first member of its group with the root of that group,
// and reports whether there is any. Made in text order, the roots along a repeat lie side by side in memory.
func (f *forest[T]) plantRoots() bool {
	f.newNode(growingNode{}) // takes up the zero ref
	for suffix, mark := range f.leafEdges {
		if mark == 0 {
			continue
		}
		if first := int(ref(mark) &^ leafFlag); first < suffix {
			f.leafEdges[suffix] = f.leafEdges[first]
		} else {
			f.leafEdges[suffix] = edge(f.newNode(growingNode{depth: prefixLength}))
		}
	}
	return f.nodes > 1
}

// visit is a subtree still to be read, and the depth at which it parts from the leaves before it.
type visit struct {
	subtree ref
	parting uint32
}

// readOff lists the leaves of one group in order, with their partings. The first keeps the parting that it has.
func (f *forest[T]) readOff(root ref, leaves, partings []uint32, stack *[]visit) {
	pending := (*stack)[:0]
	at, parentDepth := f.node(root).firstChild, uint32(prefixLength)
	for leaf := range leaves {
		if leaf > 0 {
			next := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			at, parentDepth, partings[leaf] = next.subtree, next.parting, next.parting
		}
		for {
			if sibling := ref(*f.edgeInto(at)); sibling != 0 {
				pending = push(pending, visit{sibling, parentDepth})
			}
			if at&leafFlag != 0 {
				break
			}
			at, parentDepth = f.node(at).firstChild, f.node(at).depth
		}
		leaves[leaf] = uint32(at &^ leafFlag)
	}
	*stack = pending
}

// splitBetweenGroups shares the leaves out among workers without cutting a group.
func splitBetweenGroups(partings []uint32) []parallel.Span {
	spans := parallel.Split(len(partings), minSpan)
	for s := 1; s < len(spans); s++ {
		cut := max(spans[s].From, spans[s-1].From)
		for cut < len(partings) && partings[cut] >= prefixLength {
			cut++
		}
		spans[s-1].To, spans[s].From = cut, cut
	}
	return spans
}

// eachGroup visits the groups in parallel, lending each visit a stack.
func eachGroup(spans []parallel.Span, partings []uint32, run func(stack *[]visit, group parallel.Span)) {
	parallel.EachWith(len(spans), func(stack *[]visit, s int) {
		for from, to := spans[s].From, 0; from < spans[s].To; from = to {
			for to = from + 1; to < spans[s].To && partings[to] >= prefixLength; {
				to++
			}
			if to-from > 1 {
				run(stack, parallel.Span{From: from, To: to})
			}
		}
	})
}
