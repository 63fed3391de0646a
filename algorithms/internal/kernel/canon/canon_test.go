package canon

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/planarity"
)

// formOf is empty for a graph that is not planar.
func formOf(t *testing.T, s *Solver, g *graphtest.Graph) string {
	t.Helper()
	numbers, planar := s.Solve(g.N, g.Edges)
	if !planar {
		return ""
	}
	for want, number := range slices.Sorted(slices.Values(numbers)) {
		if int(number) != want || len(numbers) != g.N {
			t.Fatalf("%v: the numbers are %v", g, numbers)
		}
	}
	return fmt.Sprint(AppendForm(nil, g.Edges, numbers))
}

// leastMatrix is the least adjacency matrix over all orders of the vertices.
func leastMatrix(g *graphtest.Graph) uint64 {
	least, numbers := ^uint64(0), []int{0, 1, 2, 3, 4, 5, 6, 7}[:g.N]
	var permute func(from int)
	permute = func(from int) {
		if from == g.N {
			var matrix uint64
			for _, e := range g.Edges {
				matrix |= 1<<(8*numbers[e.U]+numbers[e.V]) | 1<<(8*numbers[e.V]+numbers[e.U])
			}
			least = min(least, matrix)
		}
		for i := from; i < g.N; i++ {
			numbers[from], numbers[i] = numbers[i], numbers[from]
			permute(from + 1)
			numbers[from], numbers[i] = numbers[i], numbers[from]
		}
	}
	permute(0)
	return least
}

// A form is a renaming of its graph, so equal forms mean isomorphic graphs. For the converse, brute
// force must tell all the forms apart. The counts are OEIS A003094.
func TestEverySmallGraph(t *testing.T) {
	var s Solver
	for n, want := range []int{1: 1, 1, 2, 6, 20, 99} {
		forms, matrices := map[string]bool{}, map[uint64]bool{}
		for g := range graphtest.All(n) {
			if n == 0 || g.Components() != 1 {
				continue
			}
			if form := formOf(t, &s, g); form != "" && !forms[form] {
				forms[form], matrices[leastMatrix(g)] = true, true
			}
		}
		if len(forms) != want || len(matrices) != want {
			t.Errorf("%d vertices: %d forms of %d shapes, want %d", n, len(forms), len(matrices), want)
		}
	}
}

// Each connected planar graph is a smaller one with a vertex added, so the counts check every shape.
func TestShapesUpToEightVertices(t *testing.T) {
	var s Solver
	rng, shapes := graphtest.Seeded(1), []*graphtest.Graph{{N: 1}}
	var all []string
	for _, want := range []int{1, 2, 6, 20, 99, 646, 5974} {
		forms, larger := map[string]bool{}, []*graphtest.Graph(nil)
		for _, g := range shapes {
			for neighbors := 1; neighbors < 1<<g.N; neighbors++ {
				h := &graphtest.Graph{N: g.N, Edges: slices.Clone(g.Edges)}
				for v := range g.N {
					if neighbors>>v&1 == 1 {
						h.Add(v, g.N)
					}
				}
				if form := formOf(t, &s, h.Shuffled(rng)); form != "" && !forms[form] {
					forms[form], larger = true, append(larger, h)
				}
			}
		}
		if shapes = larger; len(shapes) != want {
			t.Fatalf("%d forms of %d vertices, want %d", len(shapes), shapes[0].N, want)
		}
		all = slices.AppendSeq(all, maps.Keys(forms))
	}
	requireReleasedForms(t, all, "3e678816af8c2496")
}

// requireReleasedForms compares a digest of the forms with the one that users' fingerprints rest on.
func requireReleasedForms(t *testing.T, forms []string, want string) {
	t.Helper()
	slices.Sort(forms)
	if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(forms, "")))); got != want {
		t.Errorf("the forms have changed, and with them the fingerprints that users have stored: the digest is %s, not %s", got, want)
	}
}

// The shapes are built here and from no random numbers, so that only a change of the kernel changes their forms.
func TestLargerShapesKeepTheirReleasedForms(t *testing.T) {
	var frames, pieces []*graphtest.Graph
	for n := 3; n < 12; n++ {
		wheel, antiprism, grid, tree, stack := graphtest.Cycle(n), prism(n), new(graphtest.Graph), new(graphtest.Graph), graphtest.Complete(3)
		for v := range n {
			wheel.Add(v, n)
			antiprism.Add(v, n+(v+1)%n)
			stack.Add(v+3, v/4*4)
			stack.Add(v+3, v+2)
		}
		for v := range n * (n + n%2) {
			if tree.Add(v/3, v+1); v%n > 0 {
				grid.Add(v-1, v)
			}
			if v >= n {
				grid.Add(v-n, v)
			}
		}
		if frames = append(frames, graphtest.Cycle(n), prism(n), wheel, antiprism, grid, tree, stack.Simple()); n == 4 {
			pieces = frames
		}
	}
	var s Solver
	var forms []string
	for i, frame := range frames {
		// One piece on a few edges, which breaks some of the symmetries.
		marked, piece := &graphtest.Graph{N: frame.N, Edges: slices.Clone(frame.Edges)}, pieces[i%len(pieces)]
		for at := 0; at < len(frame.Edges); at += 2 + i%11 {
			graft(marked, piece, []int{int(frame.Edges[at].U), int(frame.Edges[at].V)})
		}
		forms = append(forms, formOf(t, &s, frame), formOf(t, &s, marked.Simple()))
	}
	if slices.Contains(forms, "") {
		t.Fatal("a shape is not planar")
	}
	requireReleasedForms(t, forms, "8d57f66498c3fbab")
}

// graft adds a copy of a piece, whose vertices 0 and 1 are the poles.
func graft(g, piece *graphtest.Graph, poles []int) {
	for len(poles) < piece.N {
		poles = append(poles, g.N+len(poles)-2)
	}
	for _, f := range piece.Edges {
		g.Add(poles[f.U], poles[f.V])
	}
}

// substituted replaces every edge of a frame by one of the pieces, between the piece's vertices 0 and 1.
// With few pieces the result has many symmetries, or only just lacks them.
func substituted(rng *rand.Rand, frame *graphtest.Graph, pieces []*graphtest.Graph, flips bool) *graphtest.Graph {
	g := &graphtest.Graph{N: frame.N}
	for _, e := range frame.Edges {
		piece, poles := pieces[rng.IntN(len(pieces))], []int{int(e.U), int(e.V)}
		if flips && rng.IntN(4) == 0 {
			slices.Reverse(poles)
		}
		graft(g, piece, poles)
	}
	return g.Simple()
}

func prism(sides int) *graphtest.Graph {
	g := new(graphtest.Graph)
	for v := range sides {
		g.Add(v, (v+1)%sides)
		g.Add(sides+v, sides+(v+1)%sides)
		g.Add(v, sides+v)
	}
	return g
}

func randomTree(rng *rand.Rand, n int) *graphtest.Graph {
	g := new(graphtest.Graph)
	for v := 1; v < n; v++ {
		g.Add(rng.IntN(v), v)
	}
	return g
}

func TestRenamingChangesNothing(t *testing.T) {
	var s Solver
	var embedder planarity.Solver
	rng := graphtest.Seeded(2)
	small := func() *graphtest.Graph {
		switch rng.IntN(6) {
		case 0:
			return graphtest.Cycle(3 + rng.IntN(8))
		case 1:
			return prism(3 + rng.IntN(5))
		case 2:
			return randomTree(rng, 2+rng.IntN(6))
		case 3:
			return graphtest.Nested(rng, 1+rng.IntN(6), 3).Simple()
		case 4:
			return graphtest.Triangulation(rng, 4+rng.IntN(12)).Perturbed(rng, 5, rng.IntN(2))
		}
		return graphtest.PlanarShapes()[rng.IntN(6)].Make(12 + rng.IntN(20))
	}
	var planar int
	for range 3000 {
		g := small()
		for range rng.IntN(3) {
			if len(g.Edges) < 100 {
				g = substituted(rng, g, []*graphtest.Graph{small(), small()}[:1+rng.IntN(2)], rng.IntN(2) == 0)
			}
		}
		if g.Components() != 1 {
			continue
		}
		form := formOf(t, &s, g)
		if embedder.Solve(g.N, g.Edges).Planar != (form != "") || formOf(t, &s, g.Shuffled(rng)) != form {
			t.Fatalf("%v", g)
		}
		if form != "" {
			planar++
		}
	}
	if planar < 1500 {
		t.Errorf("only %d graphs were planar", planar)
	}
}

func largeShapes() []graphtest.Shape {
	return append(graphtest.PlanarShapes(),
		graphtest.Shape{Name: "prism", Make: func(m int) *graphtest.Graph { return prism(m / 3) }},
		graphtest.Shape{Name: "tree", Make: func(m int) *graphtest.Graph { return randomTree(graphtest.Seeded(3), m) }},
		graphtest.Shape{Name: "triangulation", Make: func(m int) *graphtest.Graph { return graphtest.Triangulation(graphtest.Seeded(3), m/3) }},
		graphtest.Shape{Name: "nested", Make: func(m int) *graphtest.Graph { return graphtest.Nested(graphtest.Seeded(3), m/4, 2).Simple() }})
}

func TestLargeShapesKeepTheirFormAndTheBound(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	for _, shape := range largeShapes() {
		g, s := shape.Make(20_000), new(Solver)
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		s.Solve(g.N, g.Edges)
		runtime.GC()
		runtime.ReadMemStats(&after)
		if held, bound := int64(after.HeapAlloc-before.HeapAlloc), Bytes(int64(g.N), int64(len(g.Edges))); held > bound {
			t.Errorf("%s: holds %d bytes, bound %d", shape.Name, held, bound)
		}
		if form := formOf(t, s, g); form == "" || formOf(t, s, g.Shuffled(graphtest.Seeded(4))) != form {
			t.Errorf("%s: the form depends on the names", shape.Name)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	graphtest.Kernel{Bytes: Bytes, New: func() func(*graphtest.Graph) {
		s := new(Solver)
		return func(g *graphtest.Graph) { s.Solve(g.N, g.Edges) }
	}}.Benchmark(b, largeShapes())
}
