package trees

import (
	"errors"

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
		Name:  "lca",
		Brief: "find the lowest common ancestors of pairs of vertices in a forest",
		Group: inputs.Hierarchies,
		Flags: inputs.GraphFlags(inputs.Rooted, inputs.Queries),
		Check: func(s job.Settings) error {
			if !s.Has(inputs.Queries) {
				return errors.New("lca needs --queries, a table with two columns of vertices")
			}
			return nil
		},
		Sources: lcaSources,
		Drive:   driveLCA,
		Tables:  []string{"lca"},
		Cost:    profiles.Of("lca"),
		Chart: job.Chart{
			Things: "queries", Unit: "edges between their vertices", Table: "lca", Columns: []string{"distance"},
			Size: func(cells []float64) int64 { return int64(cells[0]) },
		},
		Verifier: verify.New(checkLCA, lcaTable.Schema),
	})
}

func lcaSources(s job.Settings) []job.Source {
	vertex := formats.Column{Role: formats.ID, MayBeUnknown: true}
	return append(forestSources(s), job.Source{From: inputs.Queries, Columns: []formats.Column{vertex, vertex}})
}

var asQueries = partition.DefineEach("input.queries", func(r *job.Record) trees.Query {
	return trees.Query{Row: r.Row, U: r.Cells[0], V: r.Cells[1], NoU: r.Null(0), NoV: r.Null(1)}
})

func driveLCA(m *partition.Machine, in job.Input) job.Answer {
	forest, queries := trees.Root(m, forestInput(m, in)), in.From(inputs.Queries)
	found := forest.CommonAncestors(m, asQueries.Of(queries.Records(m.Tasks(queries.Count(), trees.QueryBytes))))
	return job.Answer{
		Tables: []job.Table{job.NewTable("lca", found,
			job.Value("query", "Row"), job.ID("u", "U").NullIf("NoU"), job.ID("v", "V").NullIf("NoV"),
			job.ID("lca", "Ancestor").NullIf("Apart"), job.Value("distance", "Distance").NullIf("Apart"))},
		Summary: map[string]any{"queries": found.Rows(), "vertices": forest.Vertices(), "trees": forest.Trees()},
	}
}

type lcaRow struct {
	Query               int64
	U, V, Lca, Distance job.Nullable
}

// meeting is an answer, with what the places of its query's vertices demand of it.
type meeting struct {
	Query         int64
	Lca, Distance job.Nullable
	// Together says that the vertices share the tree Root. First and Last are their preorder numbers.
	Together                  bool
	Root, First, Last, Depths int64
}

type (
	halfPlaced = verify.Joined[lcaRow, place]
	answered   = verify.Joined[meeting, place]
)

func addQuery(t verify.Tally, query int64, u, v job.Nullable) {
	if t.Add(query); !u.Null {
		t.Add(query, 0, u.Value)
	}
	if !v.Null {
		t.Add(query, 1, v.Value)
	}
}

var (
	lcaTable = job.DefineStored[lcaRow]("lca", "lca")

	answeredQueries = verify.DefineCensus("lca.answered", func(t verify.Tally, r *lcaRow) { addQuery(t, r.Query, r.U, r.V) })
	askedQueries    = verify.DefineCensus("lca.asked", func(t verify.Tally, r *job.Record) {
		ends := [2]job.Nullable{{Null: true}, {Null: true}}
		for i := range ends {
			if !r.Null(i) {
				ends[i] = job.Nullable{Value: r.Cells[i]}
			}
		}
		addQuery(t, r.Row, ends[0], ends[1])
	})

	placeU     = verify.DefineJoin("lca.u", func(r *lcaRow) int64 { return r.U.Value }, placeVertex)
	placeV     = verify.DefineJoin("lca.v", func(r *halfPlaced) int64 { return r.Row.V.Value }, placeVertex)
	asMeetings = partition.DefineEach("verify.lca.meetings", func(q *verify.Joined[halfPlaced, place]) meeting {
		r, u, v := &q.Row.Row, &q.Row.Entry, &q.Entry
		together := !r.U.Null && !r.V.Null && q.Row.Found && q.Found && u.Root == v.Root
		return meeting{r.Query, r.Lca, r.Distance, together, u.Root, min(u.Preorder, v.Preorder), max(u.Preorder, v.Preorder), u.Depth + v.Depth}
	})
	placeLCA = verify.DefineJoin("lca.ancestor", func(m *meeting) int64 { return m.Lca.Value }, placeVertex)
	lcaRules = verify.DefineRules("lca.rules", aQuery, func(a *answered) int64 { return a.Row.Query },
		verify.That("a query has an answer exactly if its vertices share a tree", func(a *answered) bool {
			return a.Row.Lca.Null != a.Row.Together && a.Row.Distance.Null != a.Row.Together
		}),
		verify.That("each answer is an ancestor of both vertices", func(a *answered) bool {
			m, p := &a.Row, &a.Entry
			return !m.Together || a.Found && p.Root == m.Root && p.Preorder <= m.First && m.Last < p.Preorder+p.Size
		}),
		verify.That("each distance is that of the path through the ancestor", func(a *answered) bool {
			return !a.Row.Together || a.Row.Distance.Value == a.Row.Depths-2*a.Entry.Depth
		}))

	// An ancestor that is neither vertex is the lowest if the child that holds the first ends before the last.
	askChild = verify.DefineMap("lca.ask-child", func(out []verify.Fact, a *answered) []verify.Fact {
		if m := &a.Row; m.Together && a.Entry.Preorder < m.First {
			return append(out, verify.Fact{A: m.Lca.Value, B: m.First, C: m.Last, D: m.Query})
		}
		return out
	})
	childSpans = partition.DefineEach("verify.lca.children", func(p *place) verify.Fact {
		return verify.Fact{A: p.Parent, B: p.Preorder, C: p.Preorder + p.Size}
	})
	lowestRules = verify.DefineRules("lca.lowest", aQuery, func(f *verify.Fact) int64 { return f.D },
		verify.That("each ancestor is the lowest: none of its children is above both vertices", func(f *verify.Fact) bool { return f.Found && f.Got <= f.C }))

	aQuery = verify.Numbered("query")
)

func checkLCA(c *verify.Checker) {
	rows := lcaTable.Read(c.Audit, verify.RowBytes)
	c.RequireSame("table lca has each query once", answeredQueries.Of(c, rows), askedQueries.Of(c, c.Records(c.From(inputs.Queries))))
	places, children := provePlaces(c)
	scope := c.M.Scope()
	meetings := partition.Return(scope, verify.Settle(c, asMeetings.Of(placeV.Of(c, placeU.Of(c, rows, places), places))))
	answers := placeLCA.Of(c, meetings, places)
	lcaRules.Require(c, answers)
	lowestRules.Require(c, c.MatchFloor(verify.Settle(c, askChild.Of(answers)), childSpans.Of(children)))
	c.RequireSummary("queries", rows.Rows())
	c.RequireSummary("vertices", places.Rows())
	c.RequireSummary("trees", places.Rows()-children.Rows())
}
