package structure

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/isomorphism"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "planar-isomorphism",
		Brief:    "find the planar components that have the same shape",
		Group:    inputs.Shapes,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    drivePlanarIsomorphism,
		Tables:   []string{"graphs", "vertices"},
		Cost:     profiles.Of("planar-isomorphism"),
		Chart:    job.Chart{Things: "classes", Unit: "graphs", Table: "graphs", Columns: []string{"class"}},
		Verifier: verify.New(checkPlanarIsomorphism, graphsTable.Schema, graphVerticesTable.Schema),
	})
}

func drivePlanarIsomorphism(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, isomorphism.PlanarBytes())
	edges := primitive.Union(inputs.AsInputEdges.Of(in.Main().Records(parts)), inputs.AsInputLoops.Of(in.From(job.Vertices).Records(parts)))
	found := isomorphism.ClassifyPlanar(m, verify.WithoutRows.Of(edges))
	name := job.ID("graph", "Graph")
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("graphs", found.Graphs, name, job.ID("class", "Class").NullIf("NonPlanar"), job.Hex("fingerprint", "Fingerprint").NullIf("NonPlanar")),
			job.NewTable("vertices", found.Vertices, job.ID("vertex", "Vertex"), name, job.Value("number", "Number").NullWhen("Number", -1)),
		},
		Summary: map[string]any{"graphs": found.Graphs.Rows(), "classes": found.Count, "non_planar": found.NonPlanar},
	}
}

type (
	graphRow struct {
		Graph       int64
		Class       job.Nullable
		Fingerprint job.Nullable `column:"word"`
	}
	graphVertexRow struct {
		Vertex, Graph int64
		Number        job.Nullable
	}
	placedSrc  = verify.Joined[graph.InputEdge, graphVertexRow]
	placedEdge = verify.Joined[placedSrc, graphVertexRow]
)

func placedVertex(r *graphVertexRow) int64 { return r.Vertex }

var (
	graphsTable        = job.DefineStored[graphRow]("planar-isomorphism", "graphs")
	graphVerticesTable = job.DefineStored[graphVertexRow]("planar-isomorphism", "vertices")

	graphMembers = partition.DefineEach("verify.planar-isomorphism.members", func(r *graphVertexRow) verify.Member {
		return verify.Member{Vertex: r.Vertex, Component: r.Graph}
	})
	// listedGraphs counts the classes, the graphs without one, and the rows that have only half their values.
	listedGraphs = verify.DefineCensus("planar-isomorphism.listed", func(t verify.Tally, r *graphRow) {
		t.Add(r.Graph)
		t.Count(0, !r.Class.Null && r.Class.Value == r.Graph)
		t.Count(1, r.Class.Null)
		t.Count(2, r.Class.Null != r.Fingerprint.Null)
	})
	namingVertices = verify.DefineCensus("planar-isomorphism.named", func(t verify.Tally, r *graphVertexRow) {
		if r.Vertex == r.Graph {
			t.Add(r.Graph)
		}
	})
	findGraph     = verify.DefineJoin("planar-isomorphism.graph", func(r *graphVertexRow) int64 { return r.Graph }, func(r *graphRow) int64 { return r.Graph })
	numberedRules = verify.DefineRules("planar-isomorphism.numbered", verify.AVertex, func(r *verify.Joined[graphVertexRow, graphRow]) int64 { return r.Row.Vertex },
		verify.That("a vertex has a number exactly if its graph has a class", func(r *verify.Joined[graphVertexRow, graphRow]) bool {
			return r.Row.Number.Null == r.Entry.Class.Null
		}))
	graphNumbers = verify.DefineMap("planar-isomorphism.numbers", func(out []verify.Fact, r *graphVertexRow) []verify.Fact {
		if r.Number.Null {
			return out
		}
		return append(out, verify.Fact{A: r.Graph, B: r.Number.Value})
	})

	// classFacts are (fingerprint, graph, class).
	classFacts = verify.DefineMap("planar-isomorphism.classes", func(out []verify.Fact, r *graphRow) []verify.Fact {
		if r.Class.Null {
			return out
		}
		return append(out, verify.Fact{A: r.Fingerprint.Value, B: r.Graph, C: r.Class.Value})
	})
	graphClassRules = verify.DefineRules("planar-isomorphism.classes", verify.Named("graph"), func(s *verify.Step[verify.Fact]) int64 { return s.Row.B },
		verify.That("each class is the smallest graph with its fingerprint", func(s *verify.Step[verify.Fact]) bool {
			if s.Index > 0 && s.Before.A == s.Row.A {
				return s.Row.C == s.Before.C
			}
			return s.Row.C == s.Row.B
		}))
	// statedPrints are (graph, 0, fingerprint or 0).
	statedPrints = partition.DefineEach("verify.planar-isomorphism.prints", func(r *graphRow) verify.Fact {
		return verify.Fact{A: r.Graph, C: r.Fingerprint.Value}
	})
)

func checkPlanarIsomorphism(c *verify.Checker) {
	graphs, vertices := graphsTable.Read(c.Audit, verify.RowBytes), graphVerticesTable.Read(c.Audit, verify.RowBytes)
	edges, scope := verify.WithoutRows.Of(c.WithVertices(c.Rows())), c.M.Scope()
	c.RequireComponents(graphMembers.Of(vertices), edges)
	listed := listedGraphs.Of(c, graphs)
	c.RequireSame("table graphs has each component once", listed, namingVertices.Of(c, vertices))
	c.Require("a graph has both a class and a fingerprint, or neither", listed.Sum(2) == 0, "%d have one", listed.Sum(2))
	numberedRules.Require(c, findGraph.Of(c, vertices, graphs))
	c.RequireCounting("each graph's numbers count from 0", verify.Settle(c, graphNumbers.Of(vertices)))
	scope.Keep()
	requireForms(c, graphs, vertices)
	graphClassRules.Require(c, verify.FactOrder.Of(c, verify.Settle(c, classFacts.Of(graphs))))
	scope.Keep()
	requireCanonical(c, graphs, edges)
	c.RequireSummary("graphs", graphs.Rows())
	c.RequireSummary("classes", listed.Sum(0))
	c.RequireSummary("non_planar", listed.Sum(1))
}

// formEdgeBytes is the memory for each edge of a graph that is too dense to need the planarity test.
const formEdgeBytes = 64

type formsFound struct {
	// Prints are (graph, 0, fingerprint), of each graph that is numbered, and (graph, 0, 0) of the others.
	Prints partition.Table[verify.Fact]
	Wrong  verify.Breaches
}

var (
	errTooLargeToCheck = fault.Setupf("a component is too large for --memory; as much as the job had is enough")

	placeSrc = verify.DefineJoin("planar-isomorphism.src", func(e *graph.InputEdge) int64 { return e.U }, placedVertex)
	placeDst = verify.DefineJoin("planar-isomorphism.dst", func(e *placedSrc) int64 { return e.Row.V }, placedVertex)
	// formEdges are (graph, number, number, 1), or (graph, vertex, vertex, 0) where there are no numbers.
	formEdges = partition.DefineEach("verify.planar-isomorphism.edges", func(e *placedEdge) verify.Fact {
		u, v := e.Row.Entry, e.Entry
		if u.Number.Null {
			return verify.Fact{A: u.Graph, B: u.Vertex, C: v.Vertex}
		}
		return verify.Fact{A: u.Graph, B: min(u.Number.Value, v.Number.Value), C: max(u.Number.Value, v.Number.Value), D: 1}
	})
	// graphLoops make every graph a group, with or without an edge.
	graphLoops = partition.DefineEach("verify.planar-isomorphism.loops", func(r *graphRow) graph.InputEdge {
		return graph.InputEdge{U: r.Graph, V: r.Graph}
	})
	realEdges = partition.DefineEach("verify.planar-isomorphism.simple", func(e *verify.Fact) graph.InputEdge {
		return graph.InputEdge{U: e.A, V: e.B}
	})

	testForms = partition.Define("verify.planar-isomorphism.forms", func(t *partition.Task, in verify.Groups, out *formsFound) {
		prints := out.Prints.Keep(t)
		var test leftRight
		in.Each(t, t.Room()/formEdgeBytes, func(first verify.Fact, edges []graph.Edge) {
			if edges == nil {
				t.Fail(errTooLargeToCheck)
			}
			edges = sortedWithoutLoops(edges)
			found := verify.Fact{A: first.A}
			if first.D == 1 {
				found.C = fingerprintOf(edges)
			}
			prints.Add(found)
			n := renumberEnds(edges)
			dense := n >= 3 && len(edges) > 3*n-6
			if !dense && int64(len(edges))*(formEdgeBytes+leftRightBytes) > t.Room() {
				t.Fail(errTooLargeToCheck)
			}
			if (!dense && test.planar(n, edges)) != (first.D == 1) {
				out.Wrong.Add(first.A)
			}
		})
	})
)

func sortedWithoutLoops(edges []graph.Edge) []graph.Edge {
	edges = slices.DeleteFunc(edges, func(e graph.Edge) bool { return e.U == e.V })
	slices.SortFunc(edges, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	return edges
}

func fingerprintOf(edges []graph.Edge) int64 {
	text := make([]byte, 0, 8*len(edges))
	for _, e := range edges {
		text = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(text, uint32(e.U)), uint32(e.V))
	}
	sum := sha256.Sum256(text)
	return job.Word(hex.EncodeToString(sum[:16]))
}

// requireForms takes each graph in one task. Graphs of one fingerprint then have the same edges
// under their numbers, so they are isomorphic.
func requireForms(c *verify.Checker, graphs partition.Table[graphRow], vertices partition.Table[graphVertexRow]) {
	if graphs.Rows() == 0 {
		return
	}
	defer c.M.Scope().Keep()
	edges := verify.Settle(c, verify.Union(realEdges.Of(c.SimpleEdges()), graphLoops.Of(graphs)))
	groups := c.Group(formEdges.Of(placeDst.Of(c, placeSrc.Of(c, edges, vertices), vertices)))
	found := testForms.Run(c.M, groups.Layout.Parts, groups)
	c.RequireNone("a graph has a class exactly if it is planar", verify.Named("graph"), found.Wrong)
	c.RequireSameFacts("each fingerprint is that of the graph's edges under its numbers", verify.Named("graph"), statedPrints.Of(graphs), found.Prints)
}

type renaming struct {
	Edges partition.Table[graph.Edge]
	Seed  uint64
}

var (
	renamedEdges = partition.DefineView("verify.planar-isomorphism.renamed", func(t *partition.Task, in renaming, part int, emit func([]graph.Edge)) {
		for edges := range in.Edges.ScanPart(t, part) {
			for i, e := range edges {
				edges[i] = graph.Edge{U: int64(keyindex.Mix(e.U, in.Seed)), V: int64(keyindex.Mix(e.V, in.Seed))}
			}
			emit(edges)
		}
	})
	statedShapes = verify.DefineCensus("planar-isomorphism.stated-shapes", func(t verify.Tally, r *graphRow) {
		if !r.Class.Null {
			t.Add(r.Fingerprint.Value)
		}
	})
	renamedShapes = verify.DefineCensus("planar-isomorphism.renamed-shapes", func(t verify.Tally, g *isomorphism.PlanarGraph) {
		if !g.NonPlanar {
			t.Add(job.Word(fmt.Sprintf("%016x%016x", g.Fingerprint[0], g.Fingerprint[1])))
		}
	})
)

// requireCanonical has the job's algorithm, which defines the numbers, work again on ids that are
// drawn at random. If the numbers depended on the ids, the fingerprints would change.
func requireCanonical(c *verify.Checker, graphs partition.Table[graphRow], edges partition.Table[graph.Edge]) {
	if graphs.Rows() == 0 {
		return
	}
	defer c.M.Scope().Keep()
	again := isomorphism.ClassifyPlanar(c.M, renamedEdges.Of(renaming{edges, c.Seed}, edges.Parts(), edges.Rows()))
	c.RequireSame("the numbers are canonical: the graphs get the same fingerprints under other ids", statedShapes.Of(c, graphs), renamedShapes.Of(c, again.Graphs))
}
