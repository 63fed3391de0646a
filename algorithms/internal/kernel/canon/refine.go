package canon

import (
	"cmp"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
)

// fewFlags is the size of a class whose flags are cheaper to try than to tell apart. The forms depend on it.
const fewFlags = 4

// refiner finds the few flags of a skeleton from which a canonical walk may start. Trying them all
// would take quadratic time on a prism or a wheel.
//
// Flags start in classes by label, colour, degree and the length of their face. A class splits if
// turning around the vertex, or reversing the dart, takes its flags to different classes. On a sphere,
// flags that stay together are the same under an automorphism. See Hopcroft and Tarjan, "A V log V
// algorithm for isomorphism of triconnected planar graphs", J. Comput. Syst. Sci. 7 (1973).
type refiner struct {
	// Flags count from 0 here: the skeleton's darts, and then those of its mirror image.
	base, darts int32
	turns       [2][]int32

	flags        []int32 // by class
	place, class []int32 // of each flag
	classes      []class
	splitter     []int32
	touched      []int32
	found        [fewFlags]flag
}

// class is flags[from:to]. The marked ones come first.
type class struct{ from, marked, to int32 }

func (r *refiner) flag(f int32) flag {
	if f < r.darts {
		return flag{r.base + f, 0}
	}
	return flag{r.base + f - r.darts, 1}
}

func (r *refiner) turn(f int32) int32 {
	at := r.flag(f)
	return f + r.turns[at.mirror][at.dart] - at.dart
}

// candidates returns some flags of a node. An isomorphism maps each to a candidate of the other
// graph, or to a flag that is as good as one.
func (r *refiner) candidates(b *block, node int32) []flag {
	r.base, r.darts, r.turns = 2*b.start[node], 2*(b.start[node+1]-b.start[node]), b.turn
	r.sortIntoClasses(b, int(r.darts*b.mirrors(node)))
	// A class that splits keeps its larger half, so each flag is in O(log n) splitters.
	for next, tried := 0, 0; ; next++ {
		for ; tried < len(r.classes); tried++ {
			if c := r.classes[tried]; c.to-c.from <= fewFlags {
				return r.list(r.flags[c.from:c.to])
			}
		}
		if next == len(r.classes) {
			return r.list(r.flags[:1])
		}
		r.splitter = append(r.splitter[:0], r.flags[r.classes[next].from:r.classes[next].to]...)
		for _, f := range r.splitter {
			r.mark(r.turn(f))
		}
		r.split()
		for _, f := range r.splitter {
			r.mark(f ^ 1)
		}
		r.split()
	}
}

func (r *refiner) list(flags []int32) []flag {
	for i, f := range flags {
		r.found[i] = r.flag(f)
	}
	return r.found[:len(flags)]
}

func (r *refiner) sortIntoClasses(b *block, count int) {
	r.flags, r.splitter = adjacency.Resize(r.flags, count), adjacency.Resize(r.splitter, count)
	r.place, r.class = adjacency.Zeroed(r.place, count), adjacency.Zeroed(r.class, count)
	r.classes, r.touched = adjacency.Resize(r.classes, mostClasses(count))[:0], adjacency.Resize(r.touched, mostClasses(count))[:0]
	degree, face := r.place, r.class
	measureOrbits(degree, r.turn)
	measureOrbits(face, func(f int32) int32 { return r.turn(f ^ 1) })
	compare := func(f, g int32) int {
		if order := cmp.Compare(pair(degree[f], face[f]), pair(degree[g], face[g])); order != 0 {
			return order
		}
		x, y := r.flag(f).dart, r.flag(g).dart
		return cmp.Compare(pair(b.labels[x], b.colors[b.tail[x]]), pair(b.labels[y], b.colors[b.tail[y]]))
	}
	for f := range r.flags {
		r.flags[f] = int32(f)
	}
	slices.SortFunc(r.flags, compare)
	for from, to := int32(0), int32(1); from < int32(count); to++ {
		if to == int32(count) || compare(r.flags[from], r.flags[to]) != 0 {
			if r.classes = append(r.classes, class{from, from, to}); to-from <= fewFlags {
				return
			}
			from = to
		}
	}
	for number, c := range r.classes {
		for at := c.from; at < c.to; at++ {
			r.place[r.flags[at]], r.class[r.flags[at]] = at, int32(number)
		}
	}
}

// mostClasses allows for classes that are all just too large to try, and then split twice.
func mostClasses(flags int) int { return min(flags, 4*(flags/(fewFlags+1))+1) }

// measureOrbits sets each length, which must be 0, to that of its cycle under a permutation.
func measureOrbits(lengths []int32, step func(int32) int32) {
	for first := range int32(len(lengths)) {
		if lengths[first] != 0 {
			continue
		}
		length := int32(1)
		for f := step(first); f != first; f = step(f) {
			length++
		}
		for f := first; lengths[f] == 0; f = step(f) {
			lengths[f] = length
		}
	}
}

func (r *refiner) mark(f int32) {
	c := &r.classes[r.class[f]]
	if c.marked == c.from {
		r.touched = append(r.touched, r.class[f])
	}
	other := r.flags[c.marked]
	r.flags[r.place[f]], r.place[other] = other, r.place[f]
	r.flags[c.marked], r.place[f] = f, c.marked
	c.marked++
}

// split parts the marked flags from the rest. The new classes' order does not depend on that of the flags.
func (r *refiner) split() {
	slices.Sort(r.touched)
	for _, number := range r.touched {
		c := r.classes[number]
		smaller, larger := class{c.from, c.from, c.marked}, class{c.marked, c.marked, c.to}
		if c.marked-c.from > c.to-c.marked {
			smaller, larger = larger, smaller
		}
		if r.classes[number] = larger; smaller.from == smaller.to {
			continue
		}
		for _, f := range r.flags[smaller.from:smaller.to] {
			r.class[f] = int32(len(r.classes))
		}
		r.classes = append(r.classes, smaller)
	}
	r.touched = r.touched[:0]
}

func refinerBytes(m int64) int64 {
	classes := int64(mostClasses(int(4 * m)))
	return 4*indexBytes(4*m) + indexBytes(classes) + adjacency.SliceBytes[class](classes)
}
