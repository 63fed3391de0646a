package biconnectivity

import (
	"slices"

	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// shape is a node without its ids, and what low and high say about its branch.
type shape struct {
	Own    span
	Parent int64
	Size   int64 // of the subtree, if bridges are wanted
	Bridge bool
	// Escapes says that a chord leads from below the branch to outside its parent's subtree, which
	// puts it in the block of the branch above.
	Escapes bool
}

func (s *shape) isRoot() bool { return s.Parent == s.Own.From }

// foreign stands for a vertex that starts in an earlier part.
const foreign = ^uint32(0)

// stretch is one part of the tours. Its vertices are those that start in it.
type stretch struct {
	from, to int64
	shapes   []shape  // in preorder
	owners   []uint32 // the vertex that each position's arc is from, or foreign
}

// newStretch overwrites the scratch space, which has a word for each position.
//
// The owner changes only where a subtree starts or ends. Where several end, it is the parent of the outermost.
func newStretch(from int64, shapes []shape, scratch []uint32) stretch {
	const unchanged = foreign - 1
	p := stretch{from, from + int64(len(scratch)), shapes, scratch}
	for i := range p.owners {
		p.owners[i] = unchanged
	}
	for v := range shapes {
		p.owners[shapes[v].Own.From-from] = uint32(v)
	}
	// orElse takes no branch, since nothing could predict it.
	orElse := func(owner, other uint32) uint32 { return owner + uint32(bit.If(owner == unchanged))*(other-owner) }
	for v := range shapes {
		if end := shapes[v].Own.To; end < p.to {
			p.owners[end-from] = orElse(p.owners[end-from], p.parent(uint32(v)))
		}
	}
	open := foreign
	for i, owner := range p.owners {
		open = orElse(owner, open)
		p.owners[i] = open
	}
	return p
}

func (p *stretch) holds(position int64) bool { return p.from <= position && position < p.to }

// index finds a vertex that the stretch holds among its shapes.
func (p *stretch) index(vertex int64) uint32 { return p.owners[vertex-p.from] }

// parent is foreign for a root too.
func (p *stretch) parent(v uint32) uint32 {
	if s := &p.shapes[v]; s.Parent >= p.from && !s.isRoot() {
		return p.index(s.Parent)
	}
	return foreign
}

// subtreeFold combines values at positions over each subtree, in one round. Combine must be
// associative and commutative.
type subtreeFold[S any] struct {
	combine func(a, b S) S
	neutral S
}

// values hands each of a part's values to add, with its position.
type values[S any] func(add func(at int64, value S))

// tail is what lies in the last part of a subtree that overhangs.
type tail[S any] struct {
	Vertex int64
	Value  S
}

// beyond is what subtrees hold outside the part of their root.
type beyond[S any] struct {
	Tails  partition.Table[tail[S]]
	Totals partition.Table[S] // of each part
}

// sendTails is the round.
func (f subtreeFold[S]) sendTails(t *partition.Task, g tourGraph, each values[S], out *beyond[S]) {
	from, to := g.Layout.Span(t.Index)
	// The overhangs' ends cut the part into sections, which are as a rule few enough to stay in the cache.
	sections := raw.Make[uint32](int(to-from) + 1)
	for spans := range g.Overhangs.ScanPart(t, t.Index) {
		for _, s := range spans {
			sections[s.To-from] = 1
		}
	}
	var section uint32
	for i, starts := range sections {
		section += starts
		sections[i] = section
	}
	upTo, total := slices.Repeat([]S{f.neutral}, int(section)+1), f.neutral
	each(func(at int64, value S) {
		sum := &upTo[sections[at-from]]
		*sum = f.combine(*sum, value)
	})
	for i := range upTo {
		total = f.combine(total, upTo[i])
		upTo[i] = total
	}
	out.Totals.Put(t, []S{total})
	box, size := out.Tails.Send(t, g.Layout.Parts), g.Layout.Size()
	for spans := range g.Overhangs.ScanPart(t, t.Index) {
		for _, s := range spans {
			box.Add(int(s.From/size), tail[S]{s.From, upTo[sections[s.To-1-from]]})
		}
	}
}

// subtrees returns the result for each of the task's vertices.
func (f subtreeFold[S]) subtrees(t *partition.Task, g tourGraph, p *stretch, each values[S], rest beyond[S]) []S {
	sums := raw.Make[S](len(p.shapes))
	for v := range sums {
		sums[v] = f.neutral
	}
	each(func(at int64, value S) {
		if v := p.owners[at-p.from]; v != foreign {
			sums[v] = f.combine(sums[v], value)
		}
	})
	for v := range slices.Backward(sums) {
		if parent := p.parent(uint32(v)); parent != foreign {
			sums[parent] = f.combine(sums[parent], sums[v])
		}
	}
	// between has, for each later part, all that lies after this one and before that.
	between, sum := rest.Totals.LoadAll(t), f.neutral
	for part := t.Index + 1; part < len(between); part++ {
		between[part], sum = sum, f.combine(sum, between[part])
	}
	size := g.Layout.Size()
	for tails := range rest.Tails.ScanPart(t, t.Index) {
		for _, last := range tails {
			v := p.index(last.Vertex)
			sums[v] = f.combine(f.combine(sums[v], between[(p.shapes[v].Own.To-1)/size]), last.Value)
		}
	}
	return sums
}
