package regions_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

type (
	seenCopy struct {
		ID             int64
		Region, Vertex uint32
		Mirror, Marked bool
	}
	seenLink struct {
		Region uint32
		Link   regions.Link
	}
	seen struct {
		Copies   partition.Table[seenCopy]
		Out, In  partition.Table[regions.Arc]
		Up, Down partition.Table[seenLink]
	}
)

var inspect = partition.Define("test.inspect", func(t *partition.Task, l regions.Layout, out *seen) {
	ids, marked, copies := l.IDs.LoadPart(t, t.Index), l.Marked.LoadPart(t, t.Index), out.Copies.Keep(t)
	for v, mirror := range l.Mirrored(t) {
		copies.Add(seenCopy{ids[v], uint32(t.Index), uint32(v), mirror, slices.Contains(marked, uint32(v))})
	}
	forward, backward, outs, ins := l.Out.Load(t), l.In.Load(t), out.Out.Keep(t), out.In.Keep(t)
	for v := range uint32(len(ids)) {
		for k, end := range forward.Of(v) {
			outs.Add(regions.Arc{U: ids[v], V: ids[end], Weight: forward.Weights[int(forward.Start[v])+k]})
		}
		for k, end := range backward.Of(v) {
			ins.Add(regions.Arc{U: ids[end], V: ids[v], Weight: backward.Weights[int(backward.Start[v])+k]})
		}
	}
	up, down := out.Up.Keep(t), out.Down.Keep(t)
	for _, link := range l.Homes.LoadPart(t, t.Index) {
		up.Add(seenLink{uint32(t.Index), link})
	}
	for _, link := range l.Mirrors.LoadPart(t, t.Index) {
		down.Add(seenLink{link.Region, regions.Link{Vertex: link.Remote, Region: uint32(t.Index), Remote: link.Vertex}})
	}
})

// numbered weighs each edge by its row.
func numbered(edges []graph.Edge) (arcs []regions.Arc) {
	for row, e := range edges {
		arcs = append(arcs, regions.Arc{U: e.U, V: e.V, Weight: int64(row)})
	}
	return arcs
}

func TestALayoutHasEveryArcOnceAndOneHomeForEachVertex(t *testing.T) {
	const stranger = 123456789
	partitiontest.Sweep(t, func(t *testing.T, partitions int) {
		for _, c := range graphtest.Cases(graphtest.Seeded(1), 1500) {
			arcs, marks := numbered(c.Edges), []int64{stranger}
			for i := 0; i < len(arcs); i += 100 {
				marks = append(marks, arcs[i].V, arcs[i].V)
			}
			partitiontest.Run(t, partitions, len(arcs), func(m *partition.Machine) {
				l := regions.Lay(m, partitiontest.Table(t, m, arcs), regions.Options{Weights: true, Reverse: true, Marked: partitiontest.Table(t, m, marks)})
				got := inspect.Run(m, l.Count, l)
				for _, table := range []partition.Table[regions.Arc]{got.Out, got.In} {
					listed := partitiontest.Rows(m, table)
					if slices.SortFunc(listed, func(a, b regions.Arc) int { return cmp.Compare(a.Weight, b.Weight) }); !slices.Equal(listed, arcs) {
						t.Fatalf("%s: the lists have other arcs than the input", c.Name)
					}
				}
				if l.Unknown.Count != 1 || l.Unknown.Smallest != stranger {
					t.Errorf("%s: blamed %+v", c.Name, l.Unknown)
				}
				copies, homes := partitiontest.Rows(m, got.Copies), map[int64]seenCopy{}
				for _, v := range copies {
					if _, twice := homes[v.ID]; !v.Mirror && twice || v.Marked != (!v.Mirror && slices.Contains(marks, v.ID)) {
						t.Fatalf("%s: %+v is a second home, or wrongly marked", c.Name, v)
					} else if !v.Mirror {
						homes[v.ID] = v
					}
				}
				want := map[seenLink]bool{}
				for _, v := range copies {
					if home := homes[v.ID]; v.Mirror {
						want[seenLink{v.Region, regions.Link{Vertex: v.Vertex, Region: home.Region, Remote: home.Vertex}}] = true
					}
				}
				for _, table := range []partition.Table[seenLink]{got.Up, got.Down} {
					links := partitiontest.Rows(m, table)
					if len(links) != len(want) || slices.ContainsFunc(links, func(l seenLink) bool { return !want[l] }) || int(l.Vertices) != len(homes) {
						t.Fatalf("%s: %d links for %d mirrors, and %d vertices for %d homes", c.Name, len(links), len(want), l.Vertices, len(homes))
					}
				}
			})
		}
	})
}

func TestRegionsAreEvenAndCutLittle(t *testing.T) {
	const n, p = 60_000, 16
	rng := graphtest.Seeded(2)
	var pairs, lollipop []graph.Edge
	for v := range int64(n) {
		pairs = append(pairs, graph.Edge{U: 2 * v, V: 2*v + 1})
	}
	lollipop = append(graphtest.Random(rng, 1000, n/2), graphtest.Path(n/2)...)
	for _, c := range []struct {
		name    string
		edges   []graph.Edge
		mirrors int64
	}{
		{"path", graphtest.Scramble(rng, graphtest.Path(n)), 2 * p},
		{"ordered path", graphtest.Path(n), 2 * p},
		{"grid", graphtest.Scramble(rng, graphtest.Grid(rng, n)), n / 25},
		{"star", graphtest.Star(n), p},
		{"pairs", pairs, 0},
		{"one pair", slices.Repeat([]graph.Edge{{U: 1, V: 2}}, n), 2 * p},
		{"lollipop", graphtest.Scramble(rng, lollipop), 1100 * p},
	} {
		// With p partitions the vertices must first merge. In 1 MiB, one task holds most of these at once.
		for _, config := range []partition.Config{partitiontest.Config(p), {Identity: "test", Memory: 1 << 20, Cores: 2}} {
			costs, err := partitiontest.Try(t, config, len(c.edges), func(m *partition.Machine) {
				l := regions.Lay(m, regions.Unweighted.Of(partitiontest.Table(t, m, c.edges)), regions.Options{})
				if l.Count < 4 || l.Out.Ends.Largest() > int64(len(c.edges)/l.Count*5/4) || l.Homes.Rows() > c.mirrors {
					t.Errorf("%s: %d regions, the largest of %d arcs, and %d mirrors", c.name, l.Count, l.Out.Ends.Largest(), l.Homes.Rows())
				}
			})
			if err != nil || len(costs) > 45 {
				t.Errorf("%s: %d rounds, %v", c.name, len(costs), err)
			}
		}
	}
}

// The first graph can be held, and the others cannot. Four reads of the last exceed a share, so it merges first.
// A number for each end, and its owner's code, make four rows of an arc.
func TestOneTaskReadsTheArcsOnceOrOnlyFewOfThem(t *testing.T) {
	const memory, rowsPerArc = 1 << 20, 4
	rng := graphtest.Seeded(3)
	for _, c := range []struct {
		partitions      int
		arcs, mostReads float64
	}{{0, 45_000, 1}, {0, 60_000, 4}, {2, 60_000, 1}} {
		edges := graphtest.Random(rng, 5000, int(c.arcs))
		config := partition.Config{Identity: "test", Memory: memory, Cores: 2, Partitions: c.partitions}
		costs, err := partitiontest.Try(t, config, len(edges), func(m *partition.Machine) {
			if l := regions.Lay(m, regions.Unweighted.Of(partitiontest.Table(t, m, edges)), regions.Options{}); l.Out.Ends.Rows() != int64(len(edges)) {
				t.Errorf("%d arcs became %d", len(edges), l.Out.Ends.Rows())
			}
		})
		at := slices.IndexFunc(costs, func(cost partition.Cost) bool { return cost.Step == "regions.divide" })
		if err != nil || at < 0 {
			t.Fatalf("%v arcs were not divided: %v", c.arcs, err)
		}
		if reads := float64(costs[at].MaxTaskRows) / rowsPerArc / c.arcs; reads > c.mostReads*1.01 {
			t.Errorf("one task read %v arcs %.2f times", c.arcs, reads)
		}
	}
}

type turnArgs struct {
	State regions.State[int64]
	Turn  int
}

type turned struct {
	Counts partition.Table[int64]
	Total  partition.Sum
}

var takeTurn = partition.Define("test.turn", func(t *partition.Task, in turnArgs, out *turned) {
	counts := append(in.State.Load(t), 0)[:1]
	if out.Total.Add(int(counts[0])); t.Index != in.Turn {
		in.State.Rest(t, out.Counts)
		return
	}
	counts[0]++
	out.Counts.Put(t, counts)
})

func TestAStateKeepsTheArraysOfIdleTasks(t *testing.T) {
	partitiontest.Run(t, 0, 0, func(m *partition.Machine) {
		var state regions.State[int64]
		scope := m.Scope()
		for pass := range 40 {
			out := takeTurn.Run(m, 5, turnArgs{state, pass * pass / 400})
			if state = state.After(out.Counts); int(out.Total) != pass || len(state.Versions) > 8 {
				t.Fatalf("pass %d finds %d turns in %d tables", pass, out.Total, len(state.Versions))
			}
			scope.Keep(state)
		}
	})
}
