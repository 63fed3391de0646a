package verify

import (
	"strconv"

	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
)

// Rule is a claim about every row of a table.
type Rule[T any] struct {
	claim string
	holds func(row *T) bool
}

// That makes a rule.
func That[T any](claim string, holds func(row *T) bool) Rule[T] { return Rule[T]{claim, holds} }

// Subject says what a row is about, to point at one that breaks a rule.
type Subject struct {
	noun  string
	space int // of ids, or plainNumber
}

const plainNumber = -1

// Named is a subject that goes by an id.
func Named(noun string) Subject { return Subject{noun, 0} }

// Numbered is a subject that goes by a plain number.
func Numbered(noun string) Subject { return Subject{noun, plainNumber} }

// The commonest subjects.
var (
	AVertex = Named("vertex")
	AnEdge  = Numbered("edge")
)

// Breaches is a counter for a step's result: how often a claim fails, and the least subject at which it does.
type Breaches struct {
	Count partition.Sum
	Least partition.Min
}

// Add counts a failure.
func (b *Breaches) Add(subject int64) {
	b.Count++
	b.Least.Observe(subject)
}

// RequireNone requires a claim to have no breaches.
func (c *Checker) RequireNone(claim string, about Subject, b Breaches) {
	example := strconv.FormatInt(int64(b.Least), 10)
	if b.Count > 0 && about.space != plainNumber {
		example = c.Spell(int64(b.Least), about.space)
	}
	c.Require(claim, b.Count == 0, "it fails at %s %s, and %d time(s) in all", about.noun, example, b.Count)
}

const maxRules = 8

type breaches struct{ Rules [maxRules]Breaches }

// Rules are tested together, in one round.
type Rules[T any] struct{ set *ruleSet }

type ruleSet struct {
	about  Subject
	claims []string
	step   partition.Step[untyped, breaches]
}

// DefineRules names rules about rows of T. Of gives a row's subject.
//
//go:noinline
func DefineRules[T any](name string, about Subject, of func(row *T) int64, list ...Rule[T]) Rules[T] {
	set := &ruleSet{about: about}
	for _, r := range list {
		set.claims = append(set.claims, r.claim)
	}
	set.step = partition.Define("verify."+name, func(t *partition.Task, in untyped, out *breaches) {
		for rows := range partition.Table[T](in).Scan(t) {
			for k, r := range list {
				for i := range rows {
					if !r.holds(&rows[i]) {
						out.Rules[k].Add(of(&rows[i]))
					}
				}
			}
		}
	})
	return Rules[T]{set}
}

// Require ends the verifier unless every row keeps every rule.
func (r Rules[T]) Require(c *Checker, rows partition.Table[T]) { r.set.test(c, untyped(rows)) }

//go:noinline
func (r *ruleSet) test(c *Checker, rows untyped) {
	if rows.Rows() == 0 {
		return
	}
	found := r.step.Run(c.M, rows.Parts(), rows)
	for k, claim := range r.claims {
		c.RequireNone(claim, r.about, found.Rules[k])
	}
}

// Figures are what a census finds.
type Figures struct {
	Sums    [4]partition.Sum
	Largest partition.Max
	// Print stands for the rows that were added, in any order.
	Print partition.Sum
}

// Tally is one task's figures.
type Tally struct {
	*Figures
	Seed uint64
}

// Count adds 1 to the k-th sum if a condition holds.
func (t Tally) Count(k int, condition bool) {
	if condition {
		t.Sums[k]++
	}
}

// Add puts a row into the fingerprint. Two different multisets of rows get the same one by a
// chance of about 2^-64, so tables can be compared without moving them.
func (t Tally) Add(row ...int64) { t.Print += partition.Sum(HashOf(t.Seed, row...)) }

// HashOf is the hash of a row.
func HashOf(seed uint64, row ...int64) int64 {
	for _, cell := range row {
		seed = keyindex.Mix(int64(keyindex.Mix(cell, seed)), seed)
	}
	return int64(seed)
}

type censusArgs struct {
	Rows untyped
	Seed uint64
}

// Census counts and fingerprints a table, in one round.
type Census[T any] struct {
	step partition.Step[censusArgs, Figures]
}

// DefineCensus names a census that visits each row.
//
//go:noinline
func DefineCensus[T any](name string, visit func(t Tally, row *T)) Census[T] {
	return Census[T]{partition.Define("verify."+name, func(t *partition.Task, in censusArgs, out *Figures) {
		for rows := range partition.Table[T](in.Rows).Scan(t) {
			for i := range rows {
				visit(Tally{out, in.Seed}, &rows[i])
			}
		}
	})}
}

// Of takes the census of a table.
func (s Census[T]) Of(c *Checker, rows partition.Table[T]) Figures {
	return takeCensus(c, s.step, untyped(rows))
}

//go:noinline
func takeCensus(c *Checker, visit partition.Step[censusArgs, Figures], rows untyped) Figures {
	if rows.Rows() == 0 {
		return Figures{}
	}
	return visit.Run(c.M, rows.Parts(), censusArgs{rows, c.Seed})
}

// Sum is the k-th count.
func (f Figures) Sum(k int) int64 { return int64(f.Sums[k]) }

// RequireSame requires two censuses to have added the same rows.
func (c *Checker) RequireSame(claim string, a, b Figures) {
	c.Require(claim, a.Print == b.Print, "the fingerprints of the two sets of rows differ")
}
