package connectivity

import (
	"cmp"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
)

// rival is an edge between two pieces of the forest. Taken says that the forest has it.
type rival struct {
	graph.WeightedEdge
	Taken bool
}

func compareRivals(a, b rival) int {
	return cmp.Or(cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Row, b.Row))
}

type halfRenamed = verify.Joined[rival, verify.Member]

func memberVertex(m *verify.Member) int64 { return m.Vertex }

var (
	findTaken = verify.DefineJoin("forest.taken", func(e *graph.WeightedEdge) int64 { return e.Row }, verify.RowOf)
	asRivals  = verify.DefineMap("forest.rivals", func(out []rival, e *verify.Joined[graph.WeightedEdge, graph.InputEdge]) []rival {
		if e.Row.U == e.Row.V {
			return out
		}
		return append(out, rival{e.Row, e.Found})
	})
	bothWays = verify.DefineMap("forest.both-ways", func(out []rival, r *rival) []rival {
		back := *r
		back.U, back.V = r.V, r.U
		return append(out, *r, back)
	})
	lightestRivals = verify.DefineGrouping("forest.lightest", func(r *rival) int64 { return r.U }, func(into, later *rival) {
		if compareRivals(*later, *into) < 0 {
			*into = *later
		}
	})
	findUntaken = partition.Define("verify.forest.untaken", func(t *partition.Task, in partition.Table[rival], out *verify.Breaches) {
		for rivals := range in.Scan(t) {
			for i := range rivals {
				if !rivals[i].Taken {
					out.Add(rivals[i].Row)
				}
			}
		}
	})
	rivalEnds     = partition.DefineEach("verify.forest.ends", func(r *rival) graph.Edge { return graph.Edge{U: r.U, V: r.V} })
	renameSrc     = verify.DefineJoin("forest.src", func(r *rival) int64 { return r.U }, memberVertex)
	renameDst     = verify.DefineJoin("forest.dst", func(r *halfRenamed) int64 { return r.Row.V }, memberVertex)
	betweenPieces = verify.DefineMap("forest.between", func(out []rival, e *verify.Joined[halfRenamed, verify.Member]) []rival {
		r := e.Row.Row
		if r.U, r.V = e.Row.Entry.Component, e.Entry.Component; r.U == r.V {
			return out
		}
		return append(out, r)
	})
	takenRivals = verify.DefineMap("forest.branches", func(out []rival, r *rival) []rival {
		if !r.Taken {
			return out
		}
		return append(out, *r)
	})
)

// branchBytes is the memory for each edge of the forest, in a task that holds them all.
const branchBytes = 150

// requireMinimal is for a forest that spans the edges. It is the minimum one exactly if every
// other edge is heavier than all those on the forest's path between its ends.
//
// While the forest does not fit a task, the lightest edge out of each piece must be in it, and these
// join the pieces into half as many or fewer. That takes O(log p) passes, each with a search for components.
func requireMinimal(c *verify.Checker, forest partition.Table[graph.InputEdge], edges partition.Table[graph.WeightedEdge]) {
	scope := c.M.Scope()
	defer scope.Keep()
	rivals, branches := verify.Settle(c, asRivals.Of(findTaken.Of(c, edges, forest))), forest.Rows()
	var found verify.Breaches // the edges that should be in the forest and are not
	for !c.M.Fits(branches, branchBytes) {
		scope.Keep(rivals)
		lightest := lightestRivals.Of(c, bothWays.Expanding(rivals, 2))
		if found = findUntaken.Run(c.M, lightest.Parts(), lightest); found.Count > 0 {
			break
		}
		pieces, joined := c.Components(rivalEnds.Of(lightest))
		rivals = verify.Settle(c, betweenPieces.Of(renameDst.Of(c, renameSrc.Of(c, rivals, pieces), pieces)))
		branches -= joined.ForestEdges()
	}
	if found.Count == 0 && branches > 0 {
		args := pathArgs{primitive.Store(c.M, takenRivals.Of(rivals)), rivals}
		found = comparePaths.Run(c.M, min(rivals.Parts(), c.M.Tasks(rivals.Rows(), 8)), args)
	}
	claim, worse := "the forest is minimal", "heavier"
	if c.Has(heaviestForest) {
		claim, worse = "the forest is maximal", "lighter"
	}
	c.Require(claim, found.Count == 0, "edge %d could replace a %s one", found.Least, worse)
}

type pathArgs struct{ Branches, Rivals partition.Table[rival] }

var comparePaths = partition.Define("verify.forest.paths", func(t *partition.Task, in pathArgs, out *verify.Breaches) {
	branches := in.Branches.LoadAll(t)
	slices.SortFunc(branches, compareRivals)
	index := keyindex.New(2 * int64(len(branches)))
	var ids [2 * partition.BatchRows]int64
	var ends [len(ids)]uint32
	number := func(rivals []rival) {
		for i := range rivals {
			ids[2*i], ids[2*i+1] = rivals[i].U, rivals[i].V
		}
		index.Add(ids[:2*len(rivals)], ends[:])
	}
	var merges history
	for batch := range slices.Chunk(branches, partition.BatchRows) {
		number(batch)
		merges.vertices = keyindex.Reserve(index, merges.vertices)[:index.Len()]
		for i := range batch {
			merges.join(ends[2*i], ends[2*i+1])
		}
	}
	for rivals := range in.Rivals.Scan(t) {
		number(rivals)
		for i := range rivals {
			if r := &rivals[i]; !r.Taken && compareRivals(*r, branches[merges.when(ends[2*i], ends[2*i+1])-1]) < 0 {
				out.Add(r.Row)
			}
		}
	}
})

// history is disjoint sets that remember when they were joined. The smaller set goes under the larger and
// no path is shortened, so times rise toward the root, and both operations take O(log n) steps.
type history struct {
	vertices []merge
	joins    uint32
}

// merge says that a vertex's set went under Up in join number Time, from 1. A root's Time is 0.
type merge struct{ Up, Time, Below uint32 }

func (h *history) join(a, b uint32) {
	v := h.vertices
	for v[a].Time != 0 {
		a = v[a].Up
	}
	for v[b].Time != 0 {
		b = v[b].Up
	}
	if v[a].Below > v[b].Below {
		a, b = b, a
	}
	h.joins++
	v[a].Up, v[a].Time = b, h.joins
	v[b].Below += v[a].Below + 1
}

// when is the join that brought two different vertices of one set together.
func (h *history) when(a, b uint32) (time uint32) {
	for v := h.vertices; a != b; a, time = v[a].Up, v[a].Time {
		// A root's 0 wraps around to the latest time of all.
		if v[a].Time-1 > v[b].Time-1 {
			a, b = b, a
		}
	}
	return time
}
