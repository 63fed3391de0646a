package pipeline

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/consecutive"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

const (
	consecutiveJob = "consecutive-ones"
	pqTreeTable    = "pq_tree"
	// fullRow is the summary's key for consecutive.Tree.FullRow, which the next --tree needs.
	fullRow = "full_row"
	// columnIDs is the set of ids that a matrix's columns are in. Its rows are in the first.
	columnIDs = 1
)

var _ = register(job{
	JobInfo: JobInfo{
		Name:    consecutiveJob,
		Aliases: []string{"convex"},
		Brief:   "order the columns so that each row's ones are consecutive",
		Options: []string{"vertices", "tree"},
		Tables:  []string{pqTreeTable, "order", "intervals", "conflicts"},
	},
	sources: consecutiveSources,
	drive:   driveConsecutive,
})

// kindNames are indexed by consecutive.Kind.
var kindNames = []string{consecutive.Leaf: "leaf", consecutive.P: "P", consecutive.Q: "Q"}

func consecutiveSources(p *planner) ([]ingest.Source, error) {
	ones, columns := p.mainSource(p.idColumns()...), p.vertexSource()
	ones.Request.Matrix, ones.Spaces, columns.Spaces = true, []int{0, columnIDs}, []int{columnIDs}
	if p.Tree == "" {
		return []ingest.Source{ones, columns}, nil
	}
	tree, report, err := p.pqTreeSource("--tree", p.Tree)
	if err != nil {
		return nil, err
	}
	full, known := report.Summary[fullRow].(bool)
	if !known {
		return nil, fault.Inputf("--tree: the report of %s lacks summary.%s", p.Tree, fullRow)
	}
	if full {
		p.facts[fullRow] = 1
	}
	return []ingest.Source{ones, columns, tree}, nil
}

// The cells of pqTreeSource. A node's position follows from the order of the nodes.
const (
	nodeCell = iota
	parentCell
	kindCell
	columnCell
)

func (p *planner) pqTreeSource(flag, url string) (ingest.Source, *Report, error) {
	source, report, err := p.resultSource(flag, url, pqTreeTable,
		formats.Column{Role: formats.Number, Choice: "node"},
		formats.Column{Role: formats.Number, Choice: "parent", Nullable: true},
		formats.Column{Role: formats.Word, Choice: "kind"},
		formats.Column{Role: formats.ID, Choice: "column", Nullable: true})
	if err == nil && report.Summary["consecutive"] != true {
		err = fault.Inputf("%s: %s has no tree, because its rows allow no order: see its conflicts", flag, url)
	}
	source.Spaces = []int{columnCell: columnIDs}
	return source, report, err
}

var (
	asOnes = partition.DefineEach("input.ones", func(r *ingest.Record) consecutive.One {
		return consecutive.One{Row: r.Cells[0], Column: r.Cells[1]}
	})
	asColumns = partition.DefineEach("input.columns", func(r *ingest.Record) int64 { return r.Cells[0] })
	asPQNodes = partition.DefineView("input.pq-nodes", func(t *partition.Task, records partition.Table[ingest.Record], part int, emit func([]consecutive.Node)) {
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

func pqNode(r *ingest.Record) (consecutive.Node, error) {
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
		words = append(words, ingest.Word([]byte(name)))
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

func driveConsecutive(m *partition.Machine, r run) answer {
	parts := r.Parts(m, consecutive.InputBytes)
	nodes := r.Source(pqTreeTable).Records(parts)
	found := consecutive.Solve(m, consecutive.Input{
		Ones:    asOnes.Of(r.Source(mainInput).Records(parts)),
		Columns: asColumns.Of(r.Source(ingest.Vertices).Records(parts)),
		Earlier: consecutive.Tree{Nodes: asPQNodes.Of(nodes, nodes.Parts(), nodes.Rows()), FullRow: r.facts[fullRow] == 1},
	})
	return answer{
		[]results.Table{
			results.NewTable(pqTreeTable, asPQTreeRows.Of(found.Tree.Nodes),
				results.Value("node", "Number"),
				results.Value("parent", "Parent").NullWhen("Parent", consecutive.Null),
				results.Value("position", "Position").NullWhen("Position", consecutive.Null),
				results.Label("kind", "Kind", kindNames...),
				results.SecondID("column", "Column").NullIf("Inner")),
			results.NewTable("order", found.Order, results.SecondID("column", "Column"), results.Value("position", "Position")),
			results.NewTable("intervals", found.Intervals, results.ID("row", "Row"), results.Value("first", "First"), results.Value("last", "Last")),
			results.NewTable("conflicts", found.Conflicts, results.ID("row", "Row"), results.ID("conflict", "Class")),
		},
		map[string]any{"consecutive": found.Consecutive, "rows": found.Rows, "columns": found.Columns, fullRow: found.Tree.FullRow},
	}
}
