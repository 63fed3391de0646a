package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/expression"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "evaluate",
		Brief:   "compute every node of a forest of arithmetic expressions",
		Options: []string{"modulus"},
		Tables:  []string{"values"},
	},
	sources: func(p *planner) ([]ingest.Source, error) {
		return []ingest.Source{p.mainSource(
			formats.Column{Role: formats.ID, Flag: "--src", Choice: p.Src, Names: []string{"node"}},
			formats.Column{Role: formats.ID, Flag: "--dst", Choice: p.Dst, Names: []string{"parent"}, Nullable: true},
			formats.Column{Role: formats.Word, Names: []string{"op"}, Nullable: true},
			formats.Column{Role: formats.Number, Names: []string{"value"}, Nullable: true},
		)}, nil
	},
	drive: driveEvaluate,
})

// The columns of evaluate's input.
const (
	termNode = iota
	termParent
	termOp
	termValue
)

func driveEvaluate(m *partition.Machine, r run) answer {
	input := r.Source(mainInput)
	records, asTerms, valueType := input.Records(r.Parts(m, expression.EvaluateBytes)), asIntTerms, formats.Float
	if input.Types[termValue] == formats.Float {
		asTerms = asFloatTerms
	}
	if r.Modulus != 0 {
		valueType = formats.Int
	}
	found := expression.Evaluate(m, asTerms.Of(records), r.Modulus)
	return answer{
		[]results.Table{results.NewTable("values", found.Rows, results.ID("node", "Node"), results.Number("value", "Value", valueType))},
		map[string]any{"nodes": found.Rows.Rows(), "trees": found.Trees},
	}
}

var (
	asIntTerms   = partition.DefineEach("input.int-terms", func(r *ingest.Record) expression.Term { return termOf(r, expression.Int) })
	asFloatTerms = partition.DefineEach("input.float-terms", func(r *ingest.Record) expression.Term { return termOf(r, expression.Float) })

	operatorWords = [expression.Unknown]int64{
		expression.Leaf:    ingest.Word(nil),
		expression.Sum:     ingest.Word([]byte("+")),
		expression.Product: ingest.Word([]byte("*")),
		expression.Min:     ingest.Word([]byte("min")),
		expression.Max:     ingest.Word([]byte("max")),
		expression.Negate:  ingest.Word([]byte("neg")),
	}
)

func termOf(r *ingest.Record, kind expression.Kind) expression.Term {
	term := expression.Term{Node: r.Cells[termNode], Parent: r.Cells[termParent]}
	if r.Null(termParent) {
		term.Parent = term.Node
	}
	for !r.Null(termOp) && term.Op < expression.Unknown && operatorWords[term.Op] != r.Cells[termOp] {
		term.Op++
	}
	if !r.Null(termValue) {
		term.Value, term.Kind = expression.Number(r.Cells[termValue]), kind
	}
	return term
}
