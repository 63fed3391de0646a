// Package ones defines the job that orders the columns of a matrix of ones.
package ones

import (
	"errors"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/consecutive"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

const (
	pqTreeTable = "pq_tree"
	// fullRow is the summary's key for consecutive.Tree.FullRow, which the next --tree needs.
	fullRow = "full_row"
)

func init() {
	job.Register(job.Definition{
		Name:    "consecutive-ones",
		Aliases: []string{"convex"},
		Brief:   "order the columns so that each row's ones are consecutive",
		Group:   inputs.Shapes,
		Flags:   []job.Flag{job.Vertices, inputs.Tree},
		Sources: consecutiveSources,
		Drive:   driveConsecutive,
		Tables:  []string{pqTreeTable, "order", "intervals", "conflicts", "obstruction"},
		Cost:    profiles.Of("consecutive-ones"),
		Chart: job.Chart{
			Things: "rows", Unit: "ones", Table: "intervals", Columns: []string{"first", "last"},
			Size: func(cells []float64) int64 { return int64(cells[1] - cells[0] + 1) },
		},
		Verifier: verify.New(checkConsecutive, storedTree.Schema, columnOrderTable.Schema, intervalsTable.Schema, conflictsTable.Schema,
			obstructionTable.Schema.Optional()),
	})
}

// kindNames are indexed by consecutive.Kind.
var kindNames = []string{consecutive.Leaf: "leaf", consecutive.P: "P", consecutive.Q: "Q"}

// The cells of an earlier tree. A node's position follows from the order of the nodes.
const (
	nodeCell = iota
	parentCell
	kindCell
	columnCell
)

func consecutiveSources(s job.Settings) []job.Source {
	sources := inputs.GraphSources(s)
	sources[0].SecondIDs, sources[1].SecondIDs = []int{1}, []int{0}
	return append(sources, job.Source{
		From: inputs.Tree, Table: pqTreeTable, Accept: acceptTree, SecondIDs: []int{columnCell},
		Columns: []formats.Column{
			nodeCell:   {Role: formats.Number, Choice: "node"},
			parentCell: {Role: formats.Number, Choice: "parent", Nullable: true},
			kindCell:   {Role: formats.Word, Choice: "kind"},
			columnCell: {Role: formats.ID, Choice: "column", Nullable: true},
		},
	})
}

func acceptTree(summary map[string]any) error {
	if summary["consecutive"] != true {
		return errors.New("it has no tree, because its rows allow no order: see its conflicts")
	}
	if _, known := summary[fullRow].(bool); !known {
		return errors.New("its report lacks summary." + fullRow)
	}
	return nil
}

var (
	asOnes = partition.DefineEach("input.ones", func(r *job.Record) consecutive.One {
		return consecutive.One{Row: r.Cells[0], Column: r.Cells[1]}
	})
	asPQNodes = partition.DefineView("input.pq-nodes", func(t *partition.Task, records partition.Table[job.Record], part int, emit func([]consecutive.Node)) {
		var nodes []consecutive.Node
		for batch := range records.ScanPart(t, part) {
			nodes = nodes[:0]
			for i := range batch {
				node, err := pqNode(&batch[i])
				t.Check(err)
				nodes = append(nodes, node)
			}
			emit(nodes)
		}
	})
)

func pqNode(r *job.Record) (consecutive.Node, error) {
	node := consecutive.Node{Number: r.Cells[nodeCell], Parent: r.Cells[parentCell], Column: r.Cells[columnCell]}
	if r.Null(parentCell) {
		node.Parent = consecutive.Null
	}
	node.Kind = consecutive.Kind(slices.Index(kindWords, r.Cells[kindCell]))
	if (node.Kind == consecutive.Leaf) == r.Null(columnCell) {
		return node, fault.Inputf("--tree is not a PQ-tree: node %d must have a column if it is a leaf, and only then", node.Number)
	}
	return node, nil
}

var kindWords = func() (words []int64) {
	for _, name := range kindNames {
		words = append(words, job.Word(name))
	}
	return words
}()

type pqTreeRow struct {
	consecutive.Node
	Inner bool
}

var asPQTreeRows = partition.DefineMap("output.pq-nodes", func(out []pqTreeRow, nodes []consecutive.Node) []pqTreeRow {
	for _, node := range nodes {
		out = append(out, pqTreeRow{node, node.Kind != consecutive.Leaf})
	}
	return out
})

// earlierTree is the tree of --tree, which may have no nodes.
func earlierTree(in job.Input, parts int) consecutive.Tree {
	nodes := in.From(inputs.Tree).Records(parts)
	return consecutive.Tree{Nodes: asPQNodes.Of(nodes, nodes.Parts(), nodes.Rows()), FullRow: in.Earlier(inputs.Tree, fullRow) == 1}
}

func driveConsecutive(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, consecutive.InputBytes)
	found := consecutive.Solve(m, consecutive.Input{
		Ones:    asOnes.Of(in.Main().Records(parts)),
		Columns: inputs.ListedVertices(in, parts),
		Earlier: earlierTree(in, parts),
	})
	return job.Answer{
		Tables: []job.Table{
			job.NewTable(pqTreeTable, asPQTreeRows.Of(found.Tree.Nodes),
				job.Value("node", "Number"),
				job.Value("parent", "Parent").NullWhen("Parent", consecutive.Null),
				job.Value("position", "Position").NullWhen("Position", consecutive.Null),
				job.Label("kind", "Kind", kindNames...),
				job.SecondID("column", "Column").NullIf("Inner")),
			job.NewTable("order", found.Order, job.SecondID("column", "Column"), job.Value("position", "Position")),
			job.NewTable("intervals", found.Intervals, job.ID("row", "Row"), job.Value("first", "First"), job.Value("last", "Last")),
			job.NewTable("conflicts", found.Conflicts, job.ID("row", "Row"), job.ID("conflict", "Class")),
			job.NewTable("obstruction", found.Obstruction, job.ID("row", "Row"), job.SecondID("column", "Column")),
		},
		Remarks: explainMissingObstruction(m, found),
		Summary: map[string]any{"consecutive": found.Consecutive, "rows": found.Rows, "columns": found.Columns, fullRow: found.Tree.FullRow},
	}
}
