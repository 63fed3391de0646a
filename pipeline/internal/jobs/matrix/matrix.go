// Package matrix defines the job of exact linear algebra.
package matrix

import (
	"fmt"
	"math/big"

	"github.com/cgmjob/cgmjob/algorithms/matrix"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var (
	modulusFlag = job.Flag{
		Name: "modulus", Type: job.Int, Default: fmt.Sprint(int64(1<<61 - 1)), Check: checkPrime, Help: "compute modulo the prime `P`",
	}
	valueFlag      = job.Flag{Name: "value", Type: job.InputColumn, Help: "the `COLUMN` of the entries' values, which are integers"}
	inverseFlag    = job.Flag{Name: "inverse", Type: job.Switch, Help: "also find the inverse"}
	polynomialFlag = job.Flag{Name: "polynomial", Type: job.Switch, Help: "also find the characteristic polynomial, for which the matrix must fit one task"}
)

func init() {
	job.Register(job.Definition{
		Name:     "matrix",
		Brief:    "find a matrix's rank, determinant, inverse and characteristic polynomial, modulo a prime",
		Group:    inputs.Shapes,
		Flags:    []job.Flag{job.Vertices, valueFlag, modulusFlag, inverseFlag, polynomialFlag},
		Sources:  sources,
		Drive:    drive,
		Tables:   []string{"inverse", "polynomial"},
		Cost:     profiles.Of("matrix"),
		Chart:    job.Chart{Things: "rows of the inverse", Unit: "entries", Table: "inverse", Columns: []string{"row"}},
		Verifier: verify.New(check, inverseTable.Schema, polynomialTable.Schema),
	})
}

// checkPrime is exact, as ProbablyPrime is below 2^64.
func checkPrime(value string) error {
	if modulus, ok := new(big.Int).SetString(value, 10); !ok || !modulus.ProbablyPrime(0) {
		return fmt.Errorf("must be a prime, such as 2 or 1000000007, and %s is not", value)
	}
	return nil
}

func sources(job.Settings) []job.Source {
	entries := job.Edges(formats.Column{Role: formats.Number, Flag: "--" + valueFlag.Name, Names: []string{"value"}, Whole: true})
	entries.Shape = formats.Directed
	return []job.Source{entries, {From: job.Vertices, Columns: []formats.Column{{Role: formats.ID}}}}
}

var (
	asEntries = partition.DefineMap("input.entries", func(out []matrix.Entry, records []job.Record) []matrix.Entry {
		for i := range records {
			cells := &records[i].Cells
			out = append(out, matrix.Entry{Row: cells[0], Column: cells[1], Value: cells[2]})
		}
		return out
	})
	asZeros = partition.DefineEach("input.zero-entries", func(r *job.Record) matrix.Entry { return matrix.Entry{Row: r.Cells[0], Column: r.Cells[0]} })
)

// entriesOf returns the input, with a zero on the diagonal for each further id.
func entriesOf(in job.Input, parts int) partition.Table[matrix.Entry] {
	return primitive.Union(asEntries.Of(in.Main().Records(parts)), asZeros.Of(in.From(job.Vertices).Records(parts)))
}

func drive(m *partition.Machine, in job.Input) job.Answer {
	found := matrix.Solve(m, entriesOf(in, in.Parts(m, matrix.InputBytes())),
		matrix.Options{Prime: in.Int(modulusFlag), Inverse: in.Has(inverseFlag), Polynomial: in.Has(polynomialFlag)})
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("inverse", found.Inverse, job.ID("row", "Row"), job.ID("column", "Column"), job.Value("value", "Value")),
			job.NewTable("polynomial", found.Polynomial, job.Value("power", "Power"), job.Value("coefficient", "Coefficient")),
		},
		Summary: map[string]any{"size": found.Size, "rank": found.Rank, "determinant": found.Determinant, "modulus": in.Int(modulusFlag)},
	}
}
