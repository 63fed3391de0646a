package biconnectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/blockforest"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/repeats"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// solution has what the goal needs of a graph that one task solved.
type solution struct {
	Bridges  partition.Table[Bridge]
	Cuts     partition.Table[int64]
	Subgraph partition.Table[graph.InputEdge]
	Members  partition.Table[Vertex]
	Ears     partition.Table[EarEdge] // of the thinned graph
	// Labelled is filled if the task saw all the edges. Otherwise Homes and EarRows let others do it.
	Labelled labelled
	Homes    partition.Table[home]
	EarRows  partition.Table[int64]

	Tally                                                            rowTally
	Vertices, Components, Blocks, BridgeCount, CutVertices, LongEars partition.Sum
}

func (s *solution) counts() Counts {
	return Counts{int64(s.Vertices), int64(s.Components), int64(s.Blocks), int64(s.BridgeCount), int64(s.Tally.SelfLoops)}
}

var solveStep = partition.Define("blocks.solve", func(t *partition.Task, p problem, out *solution) {
	forest, rows := out.read(t, p)
	blocksAt := out.count(forest)
	switch p.Want {
	case wantBridges:
		out.putWeakPoints(t, forest, blocksAt)
	case wantSubgraph:
		kept := out.Subgraph.Keep(t)
		for e := range forest.Thinned() {
			kept.Add(e)
		}
	case wantBlocks:
		var l labeller
		parallel.Do(t.Cores(), func() { out.putMembers(t, forest, blocksAt) }, func() {
			l.labels = labelsOf(forest)
			rows.labels = l.relabel(t.Cores(), rows.ends, forest.Locate, rows.repeated)
		})
		out.label(t, p, forest, rows, l)
	case wantEars:
		l := labeller{labels: labelsOf(forest), earRows: forest.Rows()}
		parallel.Do(t.Cores(), func() { out.putEars(t, forest, l.labels) }, func() {
			rows.labels = l.relabel(t.Cores(), rows.ends, forest.Locate, rows.repeated)
		})
		out.label(t, p, forest, rows, l)
	}
})

// heldRows are the input's rows, in a task that is to label them.
type heldRows struct {
	ends     []uint32
	repeated []bool
	labels   []label // in the place of the ends
	perPart  []int
}

func (s *solution) read(t *partition.Task, p problem) (forest *blockforest.Forest, rows heldRows) {
	edges, remember := p.Graph.Edges, p.Want.labelsEdges() && !p.Thin
	thinner := blockforest.NewThinnerOn(t.Cores(), p.Vertices, edges.Rows(), p.Graph.Parallel)
	if p.Vertices < 2*edges.Rows() {
		thinner.Allocate() // A census counted them.
	}
	if remember {
		rows.ends = raw.Cast[uint32](raw.Make[label](int(edges.Rows())))[:0]
	}
	perPart := make([]int, edges.Parts())
	parallel.Behind(t.Cores(), blockforest.BlockEdges, func(add func([]graph.InputEdge)) {
		for part := range perPart {
			for batch := range edges.ScanPart(t, part) {
				s.Tally.add(batch)
				perPart[part] += len(batch)
				add(batch)
			}
		}
	}, func(block []graph.InputEdge) {
		before := len(rows.ends)
		if remember {
			rows.ends = rows.ends[:before+2*len(block)]
		}
		thinner.Add(block, rows.ends[before:])
	})
	rows.perPart = perPart
	forest = thinner.FinishBeside(func() {
		if remember && !p.Graph.Parallel {
			rows.repeated = repeats.Find(&repeats.Finder{Cores: t.Cores()}, rows.ends, 2)
		}
	})
	return forest, rows
}

func (s *solution) count(forest *blockforest.Forest) (blocksAt []uint8) {
	blocksAt, blocks := forest.Blocks()
	s.Vertices.Add(len(forest.Nodes))
	s.Blocks.Add(blocks)
	for v, node := range forest.Nodes {
		if node.Parent == blockforest.None {
			s.Components++
		}
		if forest.Bridge(uint32(v)) {
			s.BridgeCount++
		}
		if blocksAt[v] > 1 {
			s.CutVertices++
		}
	}
	return blocksAt
}

func (s *solution) putWeakPoints(t *partition.Task, forest *blockforest.Forest, blocksAt []uint8) {
	cuts, treeSize := s.Cuts.Keep(t), raw.Make[uint32](len(forest.Nodes))
	for v, node := range forest.Nodes {
		if treeSize[v] = node.Size; node.Parent != blockforest.None {
			treeSize[v] = treeSize[v-1]
		}
		if blocksAt[v] > 1 {
			cuts.Add(forest.ID(uint32(v)))
		}
	}
	bridges := s.Bridges.Keep(t)
	for e := range forest.Edges() {
		if lower := max(e.U, e.V); forest.Bridge(lower) {
			bridges.Add(bridgeOf(forest.Input(e), lower == e.U, int64(forest.Nodes[lower].Size), int64(treeSize[lower])))
		}
	}
}

// bridgeOf divides a tree's vertices between the ends of one of its edges.
func bridgeOf(e graph.InputEdge, uIsChild bool, below, all int64) Bridge {
	if uIsChild {
		return Bridge{e, below, all - below}
	}
	return Bridge{e, all - below, below}
}

func (s *solution) putMembers(t *partition.Task, forest *blockforest.Forest, blocksAt []uint8) {
	ids, members := forest.IDs(), s.Members.Keep(t)
	component, twoEdge := forest.Smallest(ids, false), forest.Smallest(ids, true)
	for v, id := range ids {
		members.Add(Vertex{id, component[v], twoEdge[v], blocksAt[v] > 1})
	}
}

func (s *solution) putEars(t *partition.Task, forest *blockforest.Forest, labels []label) {
	ids, edges := forest.IDs(), s.Ears.Keep(t)
	// One core searches while another writes.
	parallel.Behind(t.Cores(), blockforest.BlockEdges, func(add func([]blockforest.Step)) {
		s.LongEars.Add(forest.Ears(add))
	}, func(steps []blockforest.Step) {
		for _, step := range steps {
			e := graph.InputEdge{U: ids[step.U], V: ids[step.V], Row: step.Row}
			edges.Add(EarEdge{e, labels[max(step.U, step.V)].block(), step.Ear, step.Position})
		}
	})
}

// label labels the input's rows, or passes on what other tasks need for that.
func (s *solution) label(t *partition.Task, p problem, forest *blockforest.Forest, rows heldRows, l labeller) {
	if p.Thin {
		homes := s.Homes.Keep(t)
		for v, label := range l.labels {
			homes.Add(home{forest.ID(uint32(v)), label})
		}
		s.EarRows.Put(t, l.earRows)
		return
	}
	l.open(t, &s.Labelled, len(rows.perPart))
	for part, count := range rows.perPart {
		l.send(part, rows.labels[:count], p.Graph.Edges.ScanPart(t, part))
		rows.labels = rows.labels[count:]
	}
}
