package trees

import (
	"github.com/cgmjob/cgmjob/algorithms/trees"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "tree",
		Brief:    "find each vertex's depth, order and subtree in a forest, and sum values over them",
		Group:    inputs.Hierarchies,
		Flags:    inputs.GraphFlags(inputs.Rooted, skipFlaws, inputs.Values),
		Sources:  treeSources,
		Drive:    driveTree,
		Tables:   []string{"tree", "tour", "flaws"},
		Cost:     profiles.Of("tree"),
		Chart:    job.Chart{Things: "trees", Unit: "vertices", Table: "tree", Columns: []string{"root"}},
		Verifier: verify.New(checkTree, treeTable.Schema, storedTour.Schema, flawsTable.Schema.Optional()),
	})
}

func treeSources(s job.Settings) []job.Source {
	return append(forestSources(s), job.Source{From: inputs.Values, Columns: []formats.Column{{Role: formats.ID}, {Role: formats.Number, Nullable: true}}})
}

var asTreeValues = partition.DefineEach("input.tree-values", func(r *job.Record) trees.Value {
	if r.Null(1) {
		return trees.Value{Vertex: r.Cells[0]}
	}
	return trees.Value{Vertex: r.Cells[0], Number: r.Cells[1]}
})

func driveTree(m *partition.Machine, in job.Input) job.Answer {
	var forest trees.Forest
	var flaws partition.Table[trees.Flaw]
	summary := map[string]any{}
	if in.Has(skipFlaws) {
		forest, flaws = trees.RootSound(m, forestInput(m, in))
		summary["flaws"] = flaws.Rows()
	} else {
		forest = trees.Root(m, forestInput(m, in))
	}
	summary["vertices"], summary["trees"] = forest.Vertices(), forest.Trees()
	flawed := job.NewTable("flaws", flaws, job.ID("vertex", "Vertex"), job.Label("flaw", "Kind", flawNames[:]...))
	columns := []job.Column{
		job.ID("vertex", "ID"), job.ID("root", "Root"), job.ID("parent", "Parent").NullWhen("Depth", 0),
		job.Value("depth", "Depth"), job.Value("preorder", "Preorder"), job.Value("postorder", "Postorder"),
		job.Value("size", "Size"), job.Value("height", "Height"),
	}
	if !in.Has(inputs.Values) {
		found := forest.Describe(m)
		return job.Answer{Tables: []job.Table{job.NewTable("tree", found.Vertices, columns...), tourTable(found.Tour), flawed}, Summary: summary}
	}
	values := in.From(inputs.Values)
	kind := values.Type(1)
	found := forest.Accumulate(m, asTreeValues.Of(values.Records(m.Tasks(values.Count(), trees.ValueBytes))), kind == formats.Float)
	summary["unused_values"] = found.Unused
	columns = append(columns,
		job.Number("subtree_sum", "SubtreeSum", kind), job.Number("subtree_min", "SubtreeMin", kind),
		job.Number("subtree_max", "SubtreeMax", kind), job.Number("path_sum", "PathSum", kind))
	return job.Answer{Tables: []job.Table{job.NewTable("tree", found.Vertices, columns...), tourTable(found.Tour), flawed}, Summary: summary}
}

func tourTable(arcs partition.Table[trees.Arc]) job.Table {
	return job.NewTable("tour", arcs,
		job.ID("root", "Root"), job.Value("position", "Position"), job.ID("src", "From"), job.ID("dst", "To"))
}

type tourRow struct{ Root, Position, Src, Dst int64 }

var (
	treeTable  = job.DefineStored[treeRow]("tree", "tree")
	storedTour = job.DefineStored[tourRow]("tree", "tour")

	statedTour = verify.DefineCensus("tree.tour.stated", func(t verify.Tally, a *tourRow) { t.Add(a.Root, a.Position, a.Src, a.Dst) })
	trueTour   = verify.DefineCensus("tree.tour.implied", func(t verify.Tally, p *place) {
		down := 2*p.Preorder - p.Depth - 1
		t.Add(p.Root, down, p.Parent, p.Vertex)
		t.Add(p.Root, down+2*p.Size-1, p.Vertex, p.Parent)
	})
)

func checkTree(c *verify.Checker) {
	rows := treeTable.Read(c.Audit, verify.RowBytes)
	children := requireSoundPlaces(c, rows)
	c.RequireSame("the tour goes down and up each edge where the numbers say", statedTour.Of(c, storedTour.Read(c.Audit, verify.RowBytes)), trueTour.Of(c, children))
	if c.Has(inputs.Values) {
		treeSums[c.Type("tree", "path_sum")](c, rows)
	}
	c.RequireSummary("vertices", rows.Rows())
	c.RequireSummary("trees", rows.Rows()-children.Rows())
}
