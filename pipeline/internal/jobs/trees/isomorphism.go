package trees

import (
	"github.com/cgmjob/cgmjob/algorithms/isomorphism"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "isomorphism",
		Brief:    "find the trees and subtrees of a forest that have the same shape",
		Group:    inputs.Shapes,
		Flags:    inputs.GraphFlags(inputs.Rooted),
		Sources:  forestSources,
		Drive:    driveIsomorphism,
		Tables:   []string{"trees", "vertices"},
		Cost:     profiles.Of("isomorphism"),
		Chart:    job.Chart{Things: "classes", Unit: "trees", Table: "trees", Columns: []string{"class"}},
		Verifier: verify.New(checkIsomorphism, classesTable.Schema, numberedTable.Schema),
	})
}

func driveIsomorphism(m *partition.Machine, in job.Input) job.Answer {
	found := isomorphism.Classify(m, forestInput(m, in))
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("trees", found.Trees, job.ID("tree", "Tree"), job.ID("class", "Class"), job.Hex("fingerprint", "Fingerprint")),
			job.NewTable("vertices", found.Vertices, job.ID("vertex", "Vertex"), job.ID("tree", "Tree"),
				job.Value("number", "Number"), job.ID("subtree_class", "SubtreeClass").NullWhen("Rooted", 0)),
		},
		Summary: map[string]any{"trees": found.Trees.Rows(), "classes": found.Count},
	}
}

type (
	treeClassRow struct {
		Tree, Class int64
		Fingerprint int64 `column:"word"`
	}
	numberedRow struct {
		Vertex, Tree, Number int64
		SubtreeClass         job.Nullable
	}
	// treePrint is the fingerprint of a tree's edges under its numbers.
	treePrint struct{ Tree, Print int64 }

	halfNumbered = verify.Joined[place, numberedRow]
	numberedEdge = verify.Joined[halfNumbered, numberedRow]
	printedTree  = verify.Joined[treeClassRow, treePrint]
	comparedTree = verify.Joined[printedTree, treePrint]
)

type printArgs struct {
	Edges  partition.Table[numberedEdge]
	Rooted bool
	Seed   uint64
}

func numberedVertex(r *numberedRow) int64 { return r.Vertex }
func printedName(p *treePrint) int64      { return p.Tree }

var (
	classesTable  = job.DefineStored[treeClassRow]("isomorphism", "trees")
	numberedTable = job.DefineStored[numberedRow]("isomorphism", "vertices")

	statedTrees = verify.DefineCensus("isomorphism.stated", func(t verify.Tally, r *numberedRow) {
		t.Add(r.Vertex, r.Tree)
		t.Count(0, r.SubtreeClass.Null)
	})
	trueTrees      = verify.DefineCensus("isomorphism.true", func(t verify.Tally, p *place) { t.Add(p.Vertex, p.Root) })
	byNumber       = verify.DefineOrder("isomorphism.by-number", func(r *numberedRow) primitive.Key { return primitive.Key{r.Tree, r.Number} })
	numberingRules = verify.DefineRules("isomorphism.numbers", verify.AVertex, func(s *verify.Step[numberedRow]) int64 { return s.Row.Vertex },
		verify.That("each tree's numbers count from 0", func(s *verify.Step[numberedRow]) bool {
			if s.Index > 0 && s.Before.Tree == s.Row.Tree {
				return s.Row.Number == s.Before.Number+1
			}
			return s.Row.Number == 0
		}))
	namesOfVertices = verify.DefineCensus("isomorphism.named", func(t verify.Tally, r *numberedRow) {
		if r.Vertex == r.Tree {
			t.Add(r.Tree)
		}
	})
	namesOfTrees = verify.DefineCensus("isomorphism.trees", func(t verify.Tally, r *treeClassRow) {
		t.Add(r.Tree)
		t.Count(0, r.Tree == r.Class)
	})

	numberSrc    = verify.DefineJoin("isomorphism.src", placeVertex, numberedVertex)
	numberDst    = verify.DefineJoin("isomorphism.dst", func(e *halfNumbered) int64 { return e.Row.Parent }, numberedVertex)
	asTreePrints = partition.DefineView("verify.isomorphism.prints", func(t *partition.Task, in printArgs, part int, emit func([]treePrint)) {
		var prints []treePrint
		for edges := range in.Edges.ScanPart(t, part) {
			prints = prints[:0]
			for i := range edges {
				u, v := edges[i].Row.Entry.Number, edges[i].Entry.Number
				if !in.Rooted {
					u, v = min(u, v), max(u, v)
				}
				prints = append(prints, treePrint{edges[i].Entry.Tree, verify.HashOf(in.Seed, u, v)})
			}
			emit(prints)
		}
	})
	sumPrints    = verify.DefineGrouping("isomorphism.sum", printedName, func(into, later *treePrint) { into.Print += later.Print })
	printOfTree  = verify.DefineJoin("isomorphism.own", func(r *treeClassRow) int64 { return r.Tree }, printedName)
	printOfClass = verify.DefineJoin("isomorphism.class", func(p *printedTree) int64 { return p.Row.Class }, printedName)
	classRules   = verify.DefineRules("isomorphism.classes", verify.Named("tree"), func(p *comparedTree) int64 { return p.Row.Row.Tree },
		verify.That("each tree has the edges of its class under its numbers, and is no smaller than the class", func(p *comparedTree) bool {
			return p.Row.Entry.Print == p.Entry.Print && p.Row.Row.Class <= p.Row.Row.Tree
		}))

	statedSubtrees = partition.DefineEach("verify.isomorphism.subtrees", func(r *numberedRow) subtree {
		return subtree{r.Vertex, r.Tree, r.SubtreeClass.Value}
	})
)

func checkIsomorphism(c *verify.Checker) {
	classes, vertices, rooted := classesTable.Read(c.Audit, verify.RowBytes), numberedTable.Read(c.Audit, verify.RowBytes), c.Has(inputs.Rooted)
	places, children := provePlaces(c)
	stated, listed, scope := statedTrees.Of(c, vertices), namesOfTrees.Of(c, classes), c.M.Scope()
	c.RequireSame("table vertices has each vertex once, with its tree's root", stated, trueTrees.Of(c, places))
	c.RequireSame("table trees has each tree once", listed, namesOfVertices.Of(c, vertices))
	numberingRules.Require(c, byNumber.Of(c, vertices))
	scope.Keep()
	edges := numberDst.Of(c, numberSrc.Of(c, children, vertices), vertices)
	prints := sumPrints.Of(c, asTreePrints.Of(printArgs{edges, rooted, c.Seed}, edges.Parts(), edges.Rows()))
	classRules.Require(c, printOfClass.Of(c, printOfTree.Of(c, classes, prints), prints))
	scope.Keep()

	nulls := vertices.Rows()
	if rooted {
		nulls = 0
	}
	c.RequireCount("subtree_class is null without --rooted, and only then", stated.Sum(0), nulls)
	if rooted {
		requireDistinctClasses(c, classes, requireSubtreeClasses(c, statedSubtrees.Of(vertices), parentLinks.Of(children)))
	} else {
		requireDistinctClasses(c, classes, proveCentredClasses(c, places, children))
	}
	scope.Keep()
	requireFingerprints(c, classes, places, children)
	c.RequireSummary("trees", classes.Rows())
	c.RequireSummary("classes", listed.Sum(0))
}
