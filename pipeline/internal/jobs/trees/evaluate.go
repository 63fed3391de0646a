package trees

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/cgmjob/cgmjob/algorithms/expression"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:    "evaluate",
		Brief:   "compute every node of a forest of arithmetic expressions",
		Group:   inputs.Hierarchies,
		Flags:   []job.Flag{inputs.Modulus},
		Sources: evaluateSources,
		Drive:   driveEvaluate,
		Tables:  []string{"values"},
		Cost:    profiles.Of("evaluate"),
		Chart: job.Chart{
			Things: "nodes", Unit: "units from zero", Table: "values", Columns: []string{"value"},
			Size: func(cells []float64) int64 { return int64(min(math.Abs(cells[0]), 1<<62)) },
		},
		Verifier: verify.New(checkEvaluate, valuesTable.Schema),
	})
}

func evaluateSources(job.Settings) []job.Source {
	return []job.Source{{Shape: formats.Rooted, Columns: []formats.Column{
		termNode:   {Role: formats.ID, Flag: "--src", Names: []string{"node"}},
		termParent: {Role: formats.ID, Flag: "--dst", Names: []string{"parent"}, Nullable: true},
		termOp:     {Role: formats.Word, Names: []string{"op"}, Nullable: true},
		termValue:  {Role: formats.Number, Names: []string{"value"}, Nullable: true},
	}}}
}

// The columns of evaluate's input.
const (
	termNode = iota
	termParent
	termOp
	termValue
)

func driveEvaluate(m *partition.Machine, in job.Input) job.Answer {
	input := in.Main()
	records, asTerms, valueType := input.Records(in.Parts(m, expression.EvaluateBytes)), asIntTerms, formats.Float
	if input.Type(termValue) == formats.Float {
		asTerms = asFloatTerms
	}
	if in.Has(inputs.Modulus) {
		valueType = formats.Int
	}
	found := expression.Evaluate(m, asTerms.Of(records), in.Int(inputs.Modulus))
	return job.Answer{
		Tables:  []job.Table{job.NewTable("values", found.Rows, job.ID("node", "Node"), job.Number("value", "Value", valueType))},
		Summary: map[string]any{"nodes": found.Rows.Rows(), "trees": found.Trees},
	}
}

var (
	asIntTerms   = partition.DefineEach("input.int-terms", func(r *job.Record) expression.Term { return termOf(r, expression.Int) })
	asFloatTerms = partition.DefineEach("input.float-terms", func(r *job.Record) expression.Term { return termOf(r, expression.Float) })

	operatorWords = [expression.Unknown]int64{
		expression.Leaf:    job.Word(""),
		expression.Sum:     job.Word("+"),
		expression.Product: job.Word("*"),
		expression.Min:     job.Word("min"),
		expression.Max:     job.Word("max"),
		expression.Negate:  job.Word("neg"),
	}
)

func termOf(r *job.Record, kind expression.Kind) expression.Term {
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

type valueRow struct{ Node, Value int64 }

// term is a row of the input. A leaf's Value is in the form that the result has.
type term struct{ Node, Parent, Op, Value, Modulus int64 }

// operands combine the stated values of a node's children in every way that an operator may.
type operands struct {
	Parent, Modulus          int64
	Sum                      sum
	Product, Least, Greatest int64
	// A product of floats is Product × 2^Exponent, so that the order of its factors cannot overflow it.
	Exponent int64
}

type (
	statedTerm = verify.Joined[term, valueRow]
	computed   = verify.Joined[statedTerm, operands]
)

type termArgs struct {
	Records partition.Table[job.Record]
	Type    formats.Type
	Modulus int64
}

const floats = arithmetic(formats.Float)

var (
	valuesTable = job.DefineStored[valueRow]("evaluate", "values")

	asTerms = partition.DefineView("verify.evaluate.terms", func(t *partition.Task, in termArgs, part int, emit func([]term)) {
		var terms []term
		for records := range in.Records.ScanPart(t, part) {
			terms = terms[:0]
			for i := range records {
				r := &records[i]
				if r.Null(2) {
					r.Cells[2] = 0
				}
				terms = append(terms, term{r.Cells[0], inputs.TargetOrSelf(r), r.Cells[2], in.leaf(r.Cells[3]), in.Modulus})
			}
			emit(terms)
		}
	})
	valuedNodes = partition.DefineEach("verify.evaluate.nodes", func(r *valueRow) int64 { return r.Node })
	findValue   = verify.DefineJoin("evaluate.value", func(t *term) int64 { return t.Node }, func(r *valueRow) int64 { return r.Node })
	asOperands  = verify.DefineMap("evaluate.operands", func(out []operands, s *statedTerm) []operands {
		if x := s.Entry.Value; s.Row.Parent != s.Row.Node {
			return append(out, operands{s.Row.Parent, s.Row.Modulus, floats.of(x), x, x, x, 0})
		}
		return out
	})
	combineOperands = verify.DefineGrouping("evaluate.combine", func(o *operands) int64 { return o.Parent }, (*operands).absorb)
	findOperands    = verify.DefineJoin("evaluate.children", func(s *statedTerm) int64 { return s.Row.Node }, func(o *operands) int64 { return o.Parent })
	termRules       = verify.DefineRules("evaluate.terms", verify.Named("node"), func(n *computed) int64 { return n.Row.Row.Node },
		verify.That("every node has the value that its operator gives on its children's values", follows))
	countRoots = verify.DefineCensus("evaluate.roots", func(t verify.Tally, r *term) { t.Count(0, r.Node == r.Parent) })

	opSum, opProduct, opNegate = job.Word("+"), job.Word("*"), job.Word("neg")
	opMin, opMax               = job.Word("min"), job.Word("max")
)

func (in termArgs) leaf(cell int64) int64 {
	switch {
	case in.Modulus == 0 && in.Type == formats.Int:
		return cellOf(float64(cell))
	case in.Modulus == 0:
		return cell
	case in.Type == formats.Float && !math.IsNaN(float(cell)) && !math.IsInf(float(cell), 0):
		whole, _ := big.NewFloat(float(cell)).Int(nil)
		return whole.Mod(whole, big.NewInt(in.Modulus)).Int64()
	case cell%in.Modulus < 0:
		return cell%in.Modulus + in.Modulus
	}
	return cell % in.Modulus
}

func (o *operands) absorb(other *operands) {
	if m := uint64(o.Modulus); m != 0 {
		high, low := bits.Mul64(uint64(o.Product), uint64(other.Product))
		o.Sum.Value, o.Product = int64((uint64(o.Sum.Value)+uint64(other.Sum.Value))%m), int64(bits.Rem64(high, low, m))
		return
	}
	x, i := math.Frexp(float(o.Product))
	y, j := math.Frexp(float(other.Product))
	o.Sum, o.Product, o.Exponent = floats.add(o.Sum, other.Sum), cellOf(x*y), o.Exponent+other.Exponent+int64(i+j)
	o.Least, o.Greatest = floats.least(o.Least, other.Least), floats.greatest(o.Greatest, other.Greatest)
}

func follows(n *computed) bool {
	t, o, want := &n.Row.Row, &n.Entry, n.Row.Row.Value
	switch exact := t.Modulus != 0; {
	case t.Op == opSum && !exact:
		return floats.agrees(n.Row.Entry.Value, o.Sum)
	case t.Op == opSum:
		want = o.Sum.Value
	case t.Op == opProduct && exact:
		want = o.Product
	case t.Op == opProduct:
		want = cellOf(math.Ldexp(float(o.Product), int(o.Exponent)))
	case t.Op == opNegate && exact:
		want = (t.Modulus - o.Sum.Value) % t.Modulus
	case t.Op == opNegate:
		want = cellOf(-float(o.Sum.Value))
	case t.Op == opMin:
		want = o.Least
	case t.Op == opMax:
		want = o.Greatest
	}
	return n.Row.Entry.Value == want || t.Modulus == 0 && floats.agrees(n.Row.Entry.Value, floats.of(want))
}

// checkEvaluate is complete, by induction from the leaves.
func checkEvaluate(c *verify.Checker) {
	records, values := c.Records(c.Main()), valuesTable.Read(c.Audit, verify.RowBytes)
	c.RequireVertices(valuedNodes.Of(values), inputs.AsInputLoops.Of(records))
	terms := asTerms.Of(termArgs{records, c.Main().Type(3), c.Int(inputs.Modulus)}, records.Parts(), records.Rows())
	stated := findValue.Of(c, terms, values)
	termRules.Require(c, findOperands.Of(c, stated, combineOperands.Of(c, asOperands.Of(stated))))
	c.RequireSummary("nodes", values.Rows())
	c.RequireSummary("trees", countRoots.Of(c, terms).Sum(0))
	if c.Int(inputs.Modulus) == 0 {
		c.Leave("errors below 1e-9 of the children's magnitude at any one node, which can add up along a path")
	}
}
