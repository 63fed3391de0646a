package symmetry

import (
	"math/bits"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/mirror"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/greedy"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
)

// The core is the vertices of highest degree, as many as fit one task with the edges among them.
// It decides how many colours a skewed graph needs, and drawing would give it about twice as many
// as one task does.

const (
	// A class is an eighth of the degrees that have the same number of bits.
	classBits = 3
	// leastCoreDegree is worth the rounds.
	leastCoreDegree = 16
)

// edgesByClass counts edges by the lower degree of their ends.
type edgesByClass [32 << classBits]partition.Sum

func (c *edgesByClass) count(degree uint32) {
	if degree >= leastCoreDegree {
		shift := bits.Len32(degree) - 1 - classBits
		c[shift<<classBits+int(degree>>shift)]++
	}
}

func leastDegreeOf(class int) uint32 {
	return uint32(1<<classBits+class%(1<<classBits)) << (class>>classBits - 1)
}

// core says which edges are the core's. There is none if LeastDegree is 0.
type core struct {
	Held        heldEdges
	Degrees     partition.Table[uint32]
	LeastDegree uint32
	Vertices    int64 // at most
}

func chooseCore(m *partition.Machine, held heldEdges, degrees partition.Table[uint32], counts *edgesByClass) (chosen core) {
	var edges int64
	for class := len(counts) - 1; class >= 0; class-- {
		if counts[class] == 0 {
			continue
		}
		edges += int64(counts[class])
		least := leastDegreeOf(class)
		vertices := min(2*edges, 2*held.Pairs.Rows()/int64(least))
		if !colourKernel.holds(m, edges, vertices) {
			break
		}
		chosen = core{held, degrees, least, vertices}
	}
	return chosen
}

// decide takes the place of the first trial, and as many rounds. It colours the core, and the vertices without a rival.
func (c core) decide(m *partition.Machine, tr trial) (fixing, trial) {
	holders := c.Held.Pairs.Parts()
	edges := findCore.Run(m, holders, c).Edges
	given := colourCore.Run(m, 1, colouringCore{remainder{Edges: edges, Vertices: c.Vertices}, tr.Owners}).Given
	fixed := adoptCore.Run(m, tr.Owners, adopting{tr.Entries, given})
	m.Release(edges, given)
	return fixed, tr.next(m, fixed, m.Tasks(c.Held.Pairs.Rows(), ownerBytes))
}

var findCore = partition.Define("color.core", func(t *partition.Task, in core, out *dealtEdges) {
	ends, degrees, kept := in.Held.Ends.Load(t), in.Degrees.Load(t), out.Edges.Keep(t)
	for pairs := range in.Held.Pairs.Scan(t) {
		for _, p := range pairs {
			if degrees[p.Second] >= in.LeastDegree {
				kept.Add(graph.Edge{U: ends[p.First], V: ends[p.Second]})
			}
		}
	}
})

type colouringCore struct {
	Core   remainder
	Owners int
}

type givenColours struct{ Given partition.Table[Colored] }

var colourCore = partition.Define("color.color-core", func(t *partition.Task, in colouringCore, out *givenColours) {
	ids, colourer := in.Core.constraints(t)
	box := out.Given.Send(t, in.Owners)
	for v, colour := range colourer.Colour(len(ids), nil) {
		box.Add(keyindex.Owner(ids[v], in.Owners), Colored{Vertex: ids[v], Color: int64(colour)})
	}
})

type adopting struct {
	Entries enrolment
	Given   partition.Table[Colored]
}

// adoptCore gives colour 0 to any other vertex without a rival. No neighbour of it is in the core, or it would be too.
var adoptCore = partition.Define("color.adopt", func(t *partition.Task, in adopting, out *fixing) {
	index := keyindex.New(in.Entries.Named.Expected(t))
	seats, holders := mirror.Seat(t, in.Entries.Named, index)
	lost, colours := sumCounts(t, in.Entries.Counts, seats, index.Len()), make([]uint32, index.Len())
	numberColours(t, in.Given, index, func(given []greedy.Pair) {
		for _, g := range given {
			lost[g.First], colours[g.First] = 0, g.Second
		}
	})
	out.settle(t, index.Keys, colours, lost)
	holders.ReplyBySeat(out.Verdicts.Send(t, in.Entries.Held.Pairs.Parts()), seats, lost)
})
