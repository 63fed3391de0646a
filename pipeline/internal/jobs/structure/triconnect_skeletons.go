package structure

import (
	"fmt"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/structure"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
)

const (
	// The memory for each vertex and each held edge of a rigid skeleton. The job needs more, even for
	// a block that it has reduced.
	skeletonVertexBytes, skeletonEdgeBytes = 68, 18
	// heldDegree is the number of edges for each vertex at which a skeleton is thinned.
	heldDegree = 6
	// shortSkeleton is the most edges whose ends are numbered by sorting, and the longest cycle that a task holds.
	shortSkeleton = 4096

	shapeClaim = "each skeleton has the shape of its kind: a cycle, parallel edges, or a simple triconnected graph"
)

// skeleton is one that a task is reading. Its edges come in order of their ends.
type skeleton struct {
	last     verify.Fact
	edges    int64
	wrong    bool
	tooLarge bool

	// ids are the ends that are not numbered yet.
	ids   []int64
	ends  []int32
	index *keyindex.Index
}

// renumberEnds numbers the edges' ends from 0, and counts them.
func renumberEnds(edges []graph.Edge) int {
	ends := raw.Cast[int64](edges)
	distinct := verify.Distinct(slices.Clone(ends))
	for i, id := range ends {
		ends[i] = verify.NumberOf(distinct, id)
	}
	return len(distinct)
}

func kindOfWord(word int64) structure.Kind { return structure.Kind(slices.Index(spqrKinds[:], word)) }

// add takes the next edge, and reports whether the rest matter.
func (s *skeleton) add(f *verify.Fact, room int64) bool {
	kind, repeated := kindOfWord(f.D), f.B == s.last.B && f.C == s.last.C
	s.wrong = f.B == f.C || s.edges > 0 && repeated != (kind == structure.Parallel)
	if s.last, s.edges = *f, s.edges+1; s.wrong || kind == structure.Parallel {
		return !s.wrong
	}
	if kind == structure.Series && s.edges > shortSkeleton {
		return true
	}
	if s.ids = append(s.ids, f.B, f.C); kind == structure.Rigid && len(s.ids) >= 2*shortSkeleton {
		s.number(room)
	}
	return !s.tooLarge
}

func (s *skeleton) number(room int64) {
	if s.index == nil {
		s.index = keyindex.New(room / skeletonVertexBytes)
	}
	before := len(s.ends)
	s.ends = append(s.ends, make([]int32, len(s.ids))...)
	s.index.Add(s.ids, raw.Cast[uint32](s.ends[before:]))
	n := s.index.Len()
	if s.ids = s.ids[:0]; len(s.ends) >= 2*heldDegree*n {
		s.ends = thinned(n, s.ends)
	}
	s.tooLarge = int64(n)*skeletonVertexBytes+int64(len(s.ends)/2)*skeletonEdgeBytes > room || len(s.ends) > 1<<30
}

// finish judges the skeleton, and gets ready for the next.
func (s *skeleton) finish(first verify.Fact, room int64, out *shapesFound) {
	kind, n := kindOfWord(first.D), 0
	if s.index != nil && !s.wrong && !s.tooLarge {
		s.number(room)
		n, s.index = s.index.Len(), nil
	} else if s.index == nil {
		n = renumberEnds(raw.Cast[graph.Edge](s.ids))
		for _, v := range s.ids {
			s.ends = append(s.ends, int32(v))
		}
	}
	switch {
	case s.tooLarge:
		out.TooLarge++
	case kind == structure.Series && s.edges > shortSkeleton && !s.wrong:
		out.LongCycles++
	case s.wrong || s.edges < 3 || kind != structure.Parallel && !hasShape(kind, n, s.ends):
		out.Wrong.Add(first.A)
	}
	if cap(s.ends) > 4*shortSkeleton {
		s.ends = nil
	}
	*s = skeleton{ids: s.ids[:0], ends: s.ends[:0]}
}

type shapesFound struct {
	Wrong                verify.Breaches
	TooLarge, LongCycles partition.Sum
}

var (
	findKind = verify.DefineJoin("triconnect.kind", func(e *skeletonRow) int64 { return e.Node }, func(n *spqrNode) int64 { return n.Node })
	// kindedEdges are (node, lower end, higher end, kind).
	kindedEdges = partition.DefineEach("verify.triconnect.kinded", func(e *verify.Joined[skeletonRow, spqrNode]) verify.Fact {
		return verify.Fact{A: e.Row.Node, B: min(e.Row.Src, e.Row.Dst), C: max(e.Row.Src, e.Row.Dst), D: e.Entry.Kind}
	})
	byNodeAndEnds = verify.DefineOrder("triconnect.by-ends", func(f *verify.Fact) primitive.Key { return primitive.Key{f.A, f.B, f.C} })
	testShapes    = partition.Define("verify.triconnect.shapes", func(t *partition.Task, in verify.Groups, out *shapesFound) {
		var s skeleton
		in.Stream(t, func(f *verify.Fact) bool { return s.add(f, t.Room()) }, func(first verify.Fact) { s.finish(first, t.Room(), out) })
	})
	// cycleEnds are (node, vertex), twice for each edge of an S-node.
	cycleEnds = verify.DefineMap("triconnect.cycle-ends", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		if kindOfWord(e.D) != structure.Series {
			return out
		}
		return append(out, verify.Fact{A: e.A, B: e.B}, verify.Fact{A: e.A, B: e.C})
	})
)

// requireShapes streams each skeleton through one task. It reports whether it left long cycles for requireCycles.
func requireShapes(c *verify.Checker, nodes partition.Table[spqrNode], skeletons partition.Table[skeletonRow]) (longCycles bool) {
	defer c.M.Scope().Keep()
	groups := c.GroupBy(byNodeAndEnds, kindedEdges.Of(findKind.Of(c, skeletons, nodes)))
	found, claim := testShapes.Run(c.M, groups.Layout.Parts, groups), shapeClaim
	if found.TooLarge > 0 {
		c.Leave(fmt.Sprintf("the shape of %d skeleton(s) too large for --memory; as much as the job had is enough", found.TooLarge))
		claim += ", if it fits --memory"
	}
	if found.LongCycles > 0 {
		claim += "; long cycles are tested apart"
	}
	c.RequireNone(claim, verify.Numbered("node"), found.Wrong)
	return found.LongCycles > 0
}

// requireCycles relies on the skeletons gluing together into blocks. A cut in one would then be a cut
// in its block, so each is biconnected. It has at least as many edges as vertices, and only a cycle has no more.
func requireCycles(c *verify.Checker, nodes partition.Table[spqrNode], skeletons partition.Table[skeletonRow]) {
	ends := verify.Settle(c, cycleEnds.Expanding(kindedEdges.Of(findKind.Of(c, skeletons, nodes)), 2))
	vertices := c.CountDistinct(ends)
	c.Require("each skeleton has the shape of its kind, long cycles included", 2*vertices == ends.Rows(),
		"the S-nodes have %d vertices and %d edges", vertices, ends.Rows()/2)
}
