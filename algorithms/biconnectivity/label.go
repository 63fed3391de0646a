package biconnectivity

import (
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/blockforest"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/repeats"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// labelBytes is the memory for each row that a task labels: twice what it uses, since the
// vertices take the other half.
const labelBytes = 2 * (24 + 8 + repeats.BytesPerEdge)

// label is a row's block, and two flags. Results are views that pair rows with their labels, so
// that the rows need not be written again.
type label int64

const (
	isBridge label = 1 << iota
	// wasKept marks the edges of the thinned graph, if ears are wanted.
	wasKept
	flagBits = iota

	// noEdge is the label of a self-loop or a merged row.
	noEdge label = -1
)

func (l label) block() int64 { return int64(l >> flagBits) }

// labelsOf labels the edge from each vertex to its parent.
func labelsOf(forest *blockforest.Forest) []label {
	labels := raw.Cast[label](forest.Names())
	for v := range labels {
		if labels[v] <<= flagBits; forest.Bridge(uint32(v)) {
			labels[v] |= isBridge
		}
	}
	return labels
}

// home is a vertex and the label of the edge to its parent. Tables of them are in preorder.
type home struct {
	Vertex int64
	Label  label
}

type labelled struct {
	Labels partition.Table[label] // part for part with the rows
	Spare  partition.Table[int64] // for each part, its edges that were not kept
	Edges  partition.Sum
}

type labeller struct {
	labels  []label // by preorder number
	earRows []int64 // ascending

	out   *labelled
	box   *partition.Outbox[label]
	spare *partition.Writer[int64]
}

func (l *labeller) open(t *partition.Task, out *labelled, parts int) {
	l.out, l.box, l.spare = out, out.Labels.Send(t, parts), out.Spare.Keep(t)
}

// relabel replaces the two ends of each row by its label. Locate is as [blockforest.Forest.Locate]. Repeated may be nil.
func (l *labeller) relabel(cores int, ends []uint32, locate func(ends, nodes []uint32), repeated []bool) []label {
	labels := raw.Cast[label](ends)
	parallel.Ranges(cores, len(labels), func(from, to int) {
		nodes := make([]uint32, to-from)
		locate(ends[2*from:2*to], nodes)
		for i, v := range nodes {
			if labels[from+i] = noEdge; v != blockforest.None {
				labels[from+i] = l.labels[v]
			}
		}
		for i := from; i < to && repeated != nil; i++ {
			if repeated[i] {
				labels[i] = noEdge
			}
		}
	})
	return labels
}

// laterEnds locates edges whose ends are preorder numbers.
func laterEnds(ends, nodes []uint32) {
	for e := range nodes {
		if nodes[e] = max(ends[2*e], ends[2*e+1]); ends[2*e] == ends[2*e+1] {
			nodes[e] = blockforest.None
		}
	}
}

// send sends one part's labels. It reads the part's rows only if ears are wanted.
func (l *labeller) send(part int, labels []label, rows iter.Seq[[]graph.InputEdge]) {
	edges := 0
	for _, label := range labels {
		if label != noEdge {
			edges++
		}
	}
	l.out.Edges.Add(edges)
	if len(l.earRows) > 0 {
		edges -= markKept(labels, rows, l.earRows)
	}
	l.spare.Add(int64(edges))
	l.box.Append(part, labels)
}

// markKept flags the edges whose rows are among the kept ones, and counts them.
func markKept(labels []label, rows iter.Seq[[]graph.InputEdge], kept []int64) (count int) {
	for edges := range rows {
		for i := range edges {
			if labels[i] == noEdge {
				continue
			}
			for len(kept) > 0 && kept[0] < edges[i].Row {
				kept = kept[1:]
			}
			if len(kept) > 0 && kept[0] == edges[i].Row {
				labels[i] |= wasKept
				count++
			}
		}
		labels = labels[len(edges):]
	}
	return count
}

type labelArgs struct {
	Rows    partition.Table[graph.InputEdge]
	Homes   partition.Table[home]
	EarRows partition.Table[int64]
	Merge   bool
}

var labelStep = partition.Define("blocks.label", func(t *partition.Task, in labelArgs, out *labelled) {
	l := labeller{labels: raw.Make[label](int(in.Homes.Rows()))[:0], earRows: in.EarRows.LoadAll(t)}
	index := keyindex.New(in.Homes.Rows())
	index.Allocate()
	var ids [2 * partition.BatchRows]int64
	var numbers [partition.BatchRows]uint32
	for homes := range in.Homes.ScanPart(t, 0) {
		for i, h := range homes {
			ids[i], l.labels = h.Vertex, append(l.labels, h.Label)
		}
		index.Add(ids[:len(homes)], numbers[:])
	}
	l.open(t, out, in.Rows.Parts())
	var finder repeats.Finder
	var ends []uint32
	for part := range t.Mine(in.Rows.Parts()) {
		rows := in.Rows.LoadPart(t, part)
		ends = slices.Grow(ends[:0], 2*len(rows))
		for edges := range slices.Chunk(rows, partition.BatchRows) {
			for i := range edges {
				ids[2*i], ids[2*i+1] = edges[i].U, edges[i].V
			}
			index.Find(ids[:2*len(edges)], ends[len(ends):cap(ends)])
			ends = ends[:len(ends)+2*len(edges)]
		}
		var repeated []bool
		if in.Merge {
			repeated = repeats.Find(&finder, ends, 2)
		}
		l.send(part, l.relabel(1, ends, laterEnds, repeated), slices.Chunk(rows, partition.BatchRows))
	}
})

type labelledRows struct {
	Rows   partition.Table[graph.InputEdge]
	Labels partition.Table[label]
	// For ears: see labelled.Spare, and the number of ears before these.
	Spare    partition.Table[int64]
	FirstEar int64
}

// zip streams a part's rows with their labels.
func (in labelledRows) zip(t *partition.Task, part int) iter.Seq2[[]graph.InputEdge, []label] {
	return func(yield func([]graph.InputEdge, []label) bool) {
		labels := in.Labels.LoadPart(t, part)
		for edges := range in.Rows.ScanPart(t, part) {
			if !yield(edges, labels[:len(edges)]) {
				return
			}
			labels = labels[len(edges):]
		}
	}
}

var blockEdges = partition.DefineView("blocks.edges", func(t *partition.Task, in labelledRows, part int, emit func([]Edge)) {
	var batch []Edge
	for edges, labels := range in.zip(t, part) {
		batch = slices.Grow(batch[:0], len(labels))[:len(labels)]
		n := 0
		// Each row is written in its place and without a branch, which is quicker than append.
		for i, l := range labels {
			e := &batch[n]
			if e.InputEdge, e.Block, e.Bridge = edges[i], l.block(), l&isBridge != 0; l != noEdge {
				n++
			}
		}
		emit(batch[:n])
	}
})

// shortEars makes an ear of each edge that thinning dropped. Both its ends are in its block by then.
var shortEars = partition.DefineView("ears.short", func(t *partition.Task, in labelledRows, part int, emit func([]EarEdge)) {
	ear := in.FirstEar
	for _, spare := range in.Spare.LoadAll(t)[:part] {
		ear += spare
	}
	var batch []EarEdge
	for edges, labels := range in.zip(t, part) {
		batch = batch[:0]
		for i, l := range labels {
			if l != noEdge && l&wasKept == 0 {
				batch = append(batch, EarEdge{edges[i], l.block(), ear, 0})
				ear++
			}
		}
		emit(batch)
	}
})
