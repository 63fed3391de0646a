package verify

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/audit"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/opaque"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// check runs a verifier on some edges, and returns the claim that failed.
func check(t *testing.T, partitions int, edges []graph.InputEdge, verifier func(*Checker, partition.Table[graph.InputEdge])) (failed string, costs []partition.Cost) {
	costs = partitiontest.Run(t, partitions, len(edges), func(m *partition.Machine) {
		failed = audit.Run(m, nil, ingest.Inputs{}, nil, func(a *audit.Audit) {
			verifier(&Checker{Audit: job.Audit(opaque.Wrap(a)), M: m, Seed: 7}, partitiontest.Table(t, m, edges))
		}).Failed
	})
	return failed, costs
}

func edgesOf(n int, ends func(i int) (u, v int)) (edges []graph.InputEdge) {
	for i := range n {
		u, v := ends(i)
		edges = append(edges, graph.InputEdge{U: int64(u * 7919 % 100003), V: int64(v * 7919 % 100003), Row: int64(i)})
	}
	return edges
}

// piecesOf gives each end of an edge the smallest vertex that the kept edges join it to.
func piecesOf(edges []graph.InputEdge, keep func(graph.InputEdge) bool) (piece map[int64]int64, sizes map[int64]int64) {
	piece, sizes = map[int64]int64{}, map[int64]int64{}
	for _, e := range edges {
		piece[e.U], piece[e.V] = e.U, e.V
	}
	find := func(v int64) int64 {
		for piece[v] != v {
			piece[v], v = piece[piece[v]], piece[v]
		}
		return v
	}
	for _, e := range edges {
		if u, v := find(e.U), find(e.V); keep(e) {
			piece[max(u, v)] = min(u, v)
		}
	}
	for v := range piece {
		piece[v] = find(v)
		sizes[piece[v]]++
	}
	return piece, sizes
}

// removeEach finds the joints by trying every edge and vertex.
func removeEach(edges []graph.InputEdge, parallel bool) (sides []Fact, cuts []int64, blocks int64) {
	piece, whole := piecesOf(edges, func(graph.InputEdge) bool { return true })
	for _, e := range edges {
		if !parallel && slices.ContainsFunc(edges[:e.Row], func(f graph.InputEdge) bool { return SamePair(&e, &f) }) {
			continue
		}
		left, sizes := piecesOf(edges, func(f graph.InputEdge) bool { return f != e && (parallel || !SamePair(&e, &f)) })
		if left[e.U] != left[e.V] {
			sides = append(sides, Fact{A: e.Row, B: sizes[left[e.U]], C: sizes[left[e.V]]})
		}
	}
	for v, name := range piece {
		_, sizes := piecesOf(edges, func(e graph.InputEdge) bool { return e.U != v && e.V != v })
		if more := int64(len(sizes) - len(whole) - 1); more > 0 {
			cuts, blocks = append(cuts, v), blocks+more
		}
		if v == name && whole[v] > 1 {
			blocks++
		}
	}
	slices.Sort(cuts)
	return sides, cuts, blocks
}

func TestJointsAreWhatRemovalFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 35 {
		n, parallel := 1+rng.IntN(120), i%2 == 0
		edges := edgesOf(rng.IntN(3*n/2+1), func(int) (int, int) {
			u := rng.IntN(n)
			return u, u + rng.IntN(2+i%8)
		})
		sides, cuts, blocks := removeEach(edges, parallel)
		piece, whole := piecesOf(edges, func(graph.InputEdge) bool { return true })
		failed, _ := check(t, []int{0, 1, 2, 3, 7}[i%5], edges, func(c *Checker, table partition.Table[graph.InputEdge]) {
			j := c.FindJoints(table, parallel, int64(len(piece)))
			gotSides, gotCuts := partitiontest.Rows(c.M, j.Sides), partitiontest.Rows(c.M, j.Cuts)
			slices.SortFunc(gotSides, func(a, b Fact) int { return cmp.Compare(a.A, b.A) })
			slices.Sort(gotCuts)
			if !slices.Equal(gotSides, sides) || !slices.Equal(gotCuts, cuts) ||
				j.Counts.Blocks != blocks || j.Counts.Vertices != int64(len(piece)) || j.Counts.Components != int64(len(whole)) {
				t.Errorf("graph %d: %+v, %v, %v; want %d blocks, %v, %v", i, j.Counts, gotSides, gotCuts, blocks, sides, cuts)
			}
		})
		if failed != "" {
			t.Errorf("graph %d: %s", i, failed)
		}
	}
}

func TestNoTaskGathersTheGraph(t *testing.T) {
	const n, partitions = 20000, 16
	for name, ends := range map[string]func(int) (int, int){
		"path": func(i int) (int, int) { return i * 31 % n, i*31%n + 1 },
		"star": func(i int) (int, int) { return n / 2, n + i },
		"fan":  func(i int) (int, int) { return i/2 + 1, i % 2 * (i/2 + 2) },
		"pair": func(int) (int, int) { return 1, 2 },
	} {
		edges := edgesOf(n, ends)
		piece, _ := piecesOf(edges, func(graph.InputEdge) bool { return false })
		failed, costs := check(t, partitions, edges, func(c *Checker, table partition.Table[graph.InputEdge]) {
			if s, j := c.ShapeOf(table), c.FindJoints(table, false, int64(len(piece))); s.Components != 1 || s.Largest != int64(len(piece)) || j.Counts.Vertices != s.Largest {
				t.Errorf("%s: %+v, %+v", name, s, j.Counts)
			}
		})
		if failed != "" {
			t.Errorf("%s: %s", name, failed)
		}
		for _, round := range costs {
			if round.MaxTaskRows > 10*n/partitions {
				t.Errorf("%s: a task of %s took %d rows", name, round.Step, round.MaxTaskRows)
			}
		}
	}
}

func TestEachMethodGivesASpanningForest(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	const n = 30_000
	edges := edgesOf(n, func(int) (int, int) { return rng.IntN(n), rng.IntN(n) })
	piece, whole := piecesOf(edges, func(graph.InputEdge) bool { return true })
	pairs := map[graph.Edge]bool{}
	for _, e := range edges {
		pairs[graph.Edge{U: e.U, V: e.V}] = true
	}
	for _, c := range []struct {
		memory, guess int64
		step          string
	}{
		{64 << 20, int64(len(piece)), "verify.span.hashed"},
		{2 << 20, int64(len(piece)), "verify.span.numbered"},
		{64 << 20, -5, "forest.finish"},
		{1 << 20, 10_000, "forest.finish"},
	} {
		config := partitiontest.Config(0)
		config.Memory = c.memory
		var forest []graph.InputEdge
		costs, err := partitiontest.Try(t, config, n, func(m *partition.Machine) {
			table := primitive.Evenly(primitive.Store(m, partitiontest.Table(t, m, edges)), 5)
			for _, e := range partitiontest.Rows(m, (&Checker{M: m}).spanningForest(table, c.guess)) {
				if forest = append(forest, graph.InputEdge{U: e.U, V: e.V}); !pairs[e] {
					t.Fatalf("%v: %v is no edge", c, e)
				}
			}
		})
		if err != nil || !slices.ContainsFunc(costs, func(cost partition.Cost) bool { return cost.Step == c.step }) {
			t.Errorf("%v: the rounds are %v, and the error %v", c, costs, err)
		}
		spanned, trees := piecesOf(forest, func(graph.InputEdge) bool { return true })
		if want := len(piece) - len(whole); len(forest) != want || len(spanned)-len(trees) != want {
			t.Errorf("%v: %d edges join %d sets, and should join %d", c, len(forest), len(spanned)-len(trees), want)
		}
	}
}

func TestForgedForestIsNoCertificate(t *testing.T) {
	edges := []graph.InputEdge{{U: 1, V: 2}, {U: 2, V: 3, Row: 1}, {U: 1, V: 4, Row: 2}}
	for _, forged := range []struct {
		caught string
		nodes  []node
	}{
		{"", []node{{1, 1, 4}, {2, 1, 2}, {3, 2, 1}, {4, 1, 1}}},
		{"both ends", []node{{1, 1, 3}, {2, 1, 2}, {3, 2, 1}}},
		{"edge to its parent", []node{{1, 1, 4}, {2, 1, 1}, {3, 1, 1}, {4, 1, 1}}},
		{"root with a child", []node{{1, 1, 4}, {2, 1, 2}, {3, 2, 1}, {4, 1, 1}, {5, 5, 1}}},
		{"edge to its parent", []node{{1, 1, 5}, {2, 1, 2}, {3, 2, 1}, {4, 1, 1}, {4, 1, 1}}},
		{"ranges in preorder", []node{{1, 1, 4}, {2, 1, 3}, {3, 2, 1}, {4, 1, 1}}},
		{"ranges in preorder", []node{{1, 1, 4}, {2, 1, 2}, {4, 1, 1}, {3, 2, 1}}},
		{"two trees", []node{{1, 1, 2}, {4, 1, 1}, {2, 2, 2}, {3, 2, 1}}},
	} {
		failed, _ := check(t, 2, edges, func(c *Checker, table partition.Table[graph.InputEdge]) {
			c.jointsOf(c.certifyForest(primitive.Store(c.M, partitiontest.Table(t, c.M, forged.nodes)), table, false))
		})
		if (failed == "") != (forged.caught == "") || !strings.Contains(failed, forged.caught) {
			t.Errorf("%v should fail %q, but failed %q", forged.nodes, forged.caught, failed)
		}
	}
}
