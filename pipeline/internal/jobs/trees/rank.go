package trees

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/lists"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "rank",
		Brief:    "find how far each node of a linked list is from its tail",
		Group:    inputs.Hierarchies,
		Flags:    []job.Flag{job.Vertices, inputs.Weight},
		Sources:  inputs.PointerSources,
		Drive:    driveRank,
		Tables:   []string{"ranks"},
		Cost:     profiles.Of("rank"),
		Chart:    job.Chart{Things: "lists", Unit: "nodes", Table: "ranks", Columns: []string{"tail"}},
		Verifier: verify.New(checkRank, ranksTable.Schema),
	})
}

var asListLinks = partition.DefineEach("input.list-links", func(r *job.Record) lists.Link {
	return lists.Link{Node: r.Cells[0], Next: inputs.TargetOrSelf(r), Weight: r.Cells[2], NoWeight: r.Null(2)}
})

func driveRank(m *partition.Machine, in job.Input) job.Answer {
	input, parts := in.Main(), in.Parts(m, 64)
	links, kind := lists.Input{Links: asListLinks.Of(input.Records(parts)), Nodes: inputs.ListedVertices(in, parts)}, formats.Int
	if in.Has(inputs.Weight) {
		if links.Weights, kind = lists.Integer, input.Type(2); kind == formats.Float {
			links.Weights = lists.Float
		}
	}
	found := lists.Rank(m, links)
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("ranks", found.Nodes, job.ID("node", "Node"), job.ID("tail", "Tail"), job.Number("rank", "Rank", kind)),
		},
		Summary: map[string]any{"nodes": found.Nodes.Rows(), "lists": found.Lists},
	}
}

type rankRow struct{ Node, Tail, Rank int64 }

type (
	halfRanked = verify.Joined[graph.WeightedEdge, rankRow]
	ranked     = verify.Joined[halfRanked, rankRow]
)

func nodeOf(r *rankRow) int64 { return r.Node }

var (
	ranksTable = job.DefineStored[rankRow]("rank", "ranks")

	unitLinks     = defineLinks("rank.unit-links", func(*job.Record) int64 { return 1 })
	weightedLinks = defineLinks("rank.weighted-links", func(r *job.Record) int64 { return r.Cells[2] })
	rankedNodes   = partition.DefineEach("verify.rank.nodes", func(r *rankRow) int64 { return r.Node })
	rankNode      = verify.DefineJoin("rank.node", func(l *graph.WeightedEdge) int64 { return l.U }, nodeOf)
	rankNext      = verify.DefineJoin("rank.next", func(l *halfRanked) int64 { return l.Row.V }, nodeOf)
	linksByNode   = verify.DefineGrouping("rank.linked", func(l *graph.WeightedEdge) int64 { return l.U }, func(_, _ *graph.WeightedEdge) {})
	countTails    = verify.DefineCensus("rank.tails", func(t verify.Tally, r *rankRow) { t.Count(0, r.Node == r.Tail) })

	linkRules = forEachType(func(suffix string, a arithmetic) verify.Rules[ranked] {
		return verify.DefineRules("rank.links"+suffix, verify.Named("node"), func(l *ranked) int64 { return l.Row.Row.U },
			verify.That("a node has the tail of its next, and is no tail itself", func(l *ranked) bool {
				return l.Row.Entry.Tail == l.Entry.Tail && l.Entry.Tail != l.Row.Row.U
			}),
			verify.That("a node's rank is that of its next, plus the link", func(l *ranked) bool {
				return a.sums(l.Row.Entry.Rank, l.Entry.Rank, l.Row.Row.Weight)
			}))
	})
	tailRules = forEachType(func(suffix string, a arithmetic) verify.Rules[rankRow] {
		return verify.DefineRules("rank.zero"+suffix, verify.Named("node"), nodeOf,
			verify.That("a tail has rank 0", func(r *rankRow) bool { return r.Node != r.Tail || a.agrees(r.Rank, sum{}) }))
	})
)

func defineLinks(name string, weight func(*job.Record) int64) partition.Mapping[job.Record, graph.WeightedEdge] {
	return verify.DefineMap(name, func(out []graph.WeightedEdge, r *job.Record) []graph.WeightedEdge {
		if inputs.TargetOrSelf(r) == r.Cells[0] {
			return out
		}
		return append(out, graph.WeightedEdge{InputEdge: graph.InputEdge{U: r.Cells[0], V: r.Cells[1]}, Weight: weight(r)})
	})
}

// checkRank is complete, by induction from the tails.
func checkRank(c *verify.Checker) {
	records, ranks, kind := c.Records(c.Main()), ranksTable.Read(c.Audit, verify.RowBytes), c.Type("ranks", "rank")
	c.RequireVertices(rankedNodes.Of(ranks), c.WithVertices(inputs.AsInputPointers.Of(records)))
	links := unitLinks.Of(records)
	if c.Has(inputs.Weight) {
		links = weightedLinks.Of(records)
	}
	linkRules[kind].Require(c, rankNext.Of(c, rankNode.Of(c, links, ranks), ranks))
	tails := countTails.Of(c, ranks).Sum(0)
	c.RequireCount("every node without a next is its own tail", tails, ranks.Rows()-linksByNode.Of(c, links).Rows())
	tailRules[kind].Require(c, ranks)
	c.RequireSummary("nodes", ranks.Rows())
	c.RequireSummary("lists", tails)
}
